// Checks one lane against a test pattern, at whatever delay it arrives. As in hardware, a generator
// is seeded from the data and then runs free, so that one bad word counts as one error.
#ifndef SB_INSPECT_PATTERN_CHECK_H
#define SB_INSPECT_PATTERN_CHECK_H

#include "stage/pattern.h"
#include "stream/block.h"

// Counts are of words: a complex sample has two.
typedef struct {
    int64_t checked, errors, slips;
    int64_t first_error; // its index
    uint64_t bad_bits;   // each bit that was wrong while the checker was locked
} sb_pattern_score;

// Starts as {0}.
typedef struct {
    sb_pattern_score score;
    // Private.
    uint64_t heard;       // the latest bits
    uint64_t lock, trial; // generators; the trial is seeded afresh whenever it is wrong
    int heard_bits, trial_merit;
    bool is_locked;
    int64_t next; // index
} sb_pattern_checker;

// Takes a block's samples, with one checker for each lane. `skipped` is NULL, or not 0 for each
// sample that is to be passed over.
void sb_check_pattern(sb_pattern_checker *checkers, sb_pattern pattern, const sb_header *header,
                      const sb_block *block, const uint8_t *skipped);

#endif
