#include "stage/oscillator.h"

#include "kernel/convert.h"

#include <math.h>

// A phasor is the exact one at the start of its run, times a table's entry for the rest.
enum { SPAN = SB_MIXING_STEPS };

typedef struct {
    float plain[2 * SPAN], turned[2 * SPAN]; // the entries, and j times them
    float cosines[SPAN], sines[SPAN];
} table;

static double angle(sb_phase phase) {
    return 2 * M_PI * sb_phase_turns(phase);
}

bool sb_oscillator_init(sb_oscillator *oscillator, sb_ratio start, sb_ratio step, sb_pool *pool,
                        sb_error *err) {
    if (!sb_has_value(start) || !sb_has_value(step))
        return sb_refuse(err, "an oscillator's phase needs more than 37 digits to be exact; use a "
                              "rounder frequency, rate or start time");
    table *t = sb_alloc(pool, 1, sizeof *t, err);
    if (!t)
        return false;
    *oscillator = (sb_oscillator){sb_phase_of(start), sb_phase_of(step), 0, t};
    for (size_t i = 0; i < SPAN; i++) {
        double radians = angle(oscillator->step * i);
        t->cosines[i] = t->plain[2 * i] = t->turned[2 * i + 1] = (float)cos(radians);
        t->sines[i] = t->plain[2 * i + 1] = (float)sin(radians);
        t->turned[2 * i] = -t->plain[2 * i + 1];
    }
    return true;
}

size_t sb_oscillator_run(const sb_oscillator *oscillator, int64_t first, sb_phasor_run *run) {
    const table *t = oscillator->table;
    size_t skip = ((uint64_t)first - (uint64_t)oscillator->origin) % SPAN;
    sb_phase anchor = (sb_phase)(sb_wide)(first - (int64_t)skip);
    double radians = angle(oscillator->start + oscillator->step * anchor);
    *run = (sb_phasor_run){t->cosines + skip, t->sines + skip, (float)cos(radians),
                           (float)sin(radians)};
    return SPAN - skip;
}

void sb_oscillator_fill(const sb_oscillator *oscillator, int64_t first, size_t count, float *out) {
    const sb_convert_kernels *kernels = SB_KERNELS(sb_convert, sb_cpu_path());
    const table *t = oscillator->table;
    for (size_t done = 0, steps; done < count; done += steps) {
        sb_phasor_run run;
        size_t left = sb_oscillator_run(oscillator, first + (int64_t)done, &run),
               skip = SPAN - left;
        steps = SB_MIN(count - done, left);
        kernels->combine(t->plain + 2 * skip, run.re, t->turned + 2 * skip, run.im, 2 * steps,
                         out + 2 * done);
    }
}
