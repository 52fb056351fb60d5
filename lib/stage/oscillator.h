// exp(2j*pi*(start + step*i)) as a function of the index i alone, so it never drifts.
#ifndef SB_STAGE_OSCILLATOR_H
#define SB_STAGE_OSCILLATOR_H

#include "base/memory.h"
#include "base/ratio.h"
#include "kernel/mixer.h"

// Phasors are made for this many steps at a time, so that they stay in the nearest cache.
enum { SB_MIXING_STEPS = 512 };

typedef struct {
    sb_phase start, step;
    int64_t origin;    // runs begin here, and every SB_MIXING_STEPS from here
    const void *table; // private
} sb_oscillator;

// `start` is in turns, and `step` in turns per sample. Refuses either if it has no value.
bool sb_oscillator_init(sb_oscillator *oscillator, sb_ratio start, sb_ratio step, sb_pool *pool,
                        sb_error *err);
// The phasors from `first` to the end of its run; returns how many those are.
size_t sb_oscillator_run(const sb_oscillator *oscillator, int64_t first, sb_phasor_run *run);
// Writes re, im for indices [first, first + count), each good to 2e-7.
void sb_oscillator_fill(const sb_oscillator *oscillator, int64_t first, size_t count, float *out);

#endif
