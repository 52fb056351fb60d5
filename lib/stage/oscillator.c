#include "stage/oscillator.h"

#include "kernel/convert.h"

#include <math.h>

// A phasor is the exact one at the last multiple of SPAN, times a table's entry for the rest.
enum { SPAN = 512 };

typedef struct {
    float plain[2 * SPAN], turned[2 * SPAN]; // the entries, and j times them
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
    *oscillator = (sb_oscillator){sb_phase_of(start), sb_phase_of(step), t};
    for (size_t i = 0; i < SPAN; i++) {
        double radians = angle(oscillator->step * i);
        t->plain[2 * i] = t->turned[2 * i + 1] = (float)cos(radians);
        t->plain[2 * i + 1] = (float)sin(radians);
        t->turned[2 * i] = -t->plain[2 * i + 1];
    }
    return true;
}

void sb_oscillator_fill(const sb_oscillator *oscillator, int64_t first, size_t count, float *out) {
    const sb_convert_kernels *kernels = SB_KERNELS(sb_convert, sb_cpu_path());
    const table *t = oscillator->table;
    while (count) {
        size_t skip = (uint64_t)first % SPAN, run = SB_MIN(count, SPAN - skip);
        sb_phase anchor = (sb_phase)(sb_wide)(first - (int64_t)skip);
        double radians = angle(oscillator->start + oscillator->step * anchor);
        kernels->combine(t->plain + 2 * skip, (float)cos(radians), t->turned + 2 * skip,
                         (float)sin(radians), 2 * run, out);
        first += (int64_t)run;
        out += 2 * run;
        count -= run;
    }
}
