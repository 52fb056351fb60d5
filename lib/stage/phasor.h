// The phasors of integer mode.
#ifndef SB_STAGE_PHASOR_H
#define SB_STAGE_PHASOR_H

#include "base/memory.h"
#include "base/ratio.h"

// The cosine and sine of a phase, times 2^(bits - 2) so that 1 is exact, to the nearest integer.
// They do not come from libm, and are the same on every machine.
void sb_integer_phasor(sb_phase phase, int bits, int32_t phasor[2]);

// The integer form of sb_oscillator.
typedef struct {
    sb_phase start, step;
    int bits;
    size_t period; // of the table; 0 if there is none
    const int32_t *table;
} sb_phasors;

bool sb_phasors_init(sb_phasors *phasors, sb_ratio start, sb_ratio step, int bits, sb_pool *pool,
                     sb_error *err);
// Writes re, im for indices [first, first + count).
void sb_phasors_fill(const sb_phasors *phasors, int64_t first, size_t count, int32_t *out);

#endif
