// Test patterns for checking a data path. Each is a function of the index alone, and is the same in
// every input and channel.
#ifndef SB_STAGE_PATTERN_H
#define SB_STAGE_PATTERN_H

#include "stream/header.h"

typedef enum {
    // Every number of step i is i, wrapped to the width.
    SB_PATTERN_COUNTER,
    // The bits b[n] = b[n-31] ^ b[n-28], with b[0] to b[30] all 1, cut into codes, highest bit
    // first. Step 0 starts at b[0], and a complex step takes two codes.
    SB_PATTERN_PRBS,
} sb_pattern;

// A float stream holds codes of this width, as fractions of full scale.
enum { SB_FLOAT_PATTERN_BITS = 16 };

// Writes the codes of one channel for steps [first, first + count): re, im if it is complex.
void sb_pattern_codes(sb_pattern pattern, const sb_header *header, int64_t first, size_t count,
                      int64_t *codes);

// The state is the next 31 bits of the sequence, the earliest highest. Takes up to 64 bits.
enum { SB_PRBS_DEGREE = 31 };
uint64_t sb_prbs_take(uint32_t *state, int count);

#endif
