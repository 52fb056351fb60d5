#include "design/quantize.h"

#include <math.h>

// The search measures up to this many steps, and this many taps in all.
enum { MOST_TRIALS = 400, TAP_BUDGET = 1 << 16 };

double sb_largest_tap(const sb_taps *taps) {
    double largest = 0;
    for (size_t i = 0; i < taps->count; i++)
        largest = fmax(largest, fabs(taps->values[i]));
    return largest;
}

bool sb_quantize(sb_taps *taps, int bits, double step, sb_pool *pool, sb_error *err) {
    int64_t *codes = sb_alloc(pool, taps->count, sizeof *codes, err);
    if (!codes)
        return false;
    for (size_t i = 0; i < taps->count; i++)
        codes[i] = llrint(taps->values[i] / step);
    taps->bits = bits;
    taps->codes = codes;
    taps->step = 1;
    return sb_scale_taps(taps, step, pool, err);
}

bool sb_choose_step(const sb_taps *taps, const sb_spec *spec, const sb_lowpass *bands, double *step,
                    sb_error *err) {
    double peak = sb_largest_tap(taps), top = sb_largest_code(spec->bits);
    double trials = fmin(floor(fmin(MOST_TRIALS, (double)TAP_BUDGET / taps->count)), top / 2);
    *step = peak / top;
    if (trials < 2)
        return true;
    sb_pool scratch = {0};
    sb_response response;
    double *rounded = sb_alloc(&scratch, taps->count, sizeof *rounded, err);
    bool ok = rounded && sb_response_init(&response, taps->count, &scratch, err);
    // The largest tap gets a whole code, so the centre of a half-band filter stays 1/2.
    double stride = ceil(top / 8 / trials), best = -INFINITY;
    for (int trial = 0; ok && trial < trials; trial++) {
        double candidate = peak / (top - trial * stride);
        for (size_t i = 0; i < taps->count; i++)
            rounded[i] = rint(taps->values[i] / candidate) * candidate;
        sb_response_set(&response, rounded);
        sb_filter_figures figures = sb_measure(&response, bands);
        bool too_rough = spec->ripple.db && figures.ripple > spec->ripple.db;
        double merit = figures.atten - (too_rough ? SB_MAX_ATTEN : 0);
        if (merit > best) {
            best = merit;
            *step = candidate;
        }
    }
    sb_pool_free(&scratch);
    return ok;
}

bool sb_scale_taps(sb_taps *taps, double factor, sb_pool *pool, sb_error *err) {
    if (factor == 1 && !taps->bits)
        return true;
    double *values = sb_alloc(pool, taps->count, sizeof *values, err);
    if (!values)
        return false;
    taps->step *= factor;
    for (size_t i = 0; i < taps->count; i++)
        values[i] = taps->bits ? (double)taps->codes[i] * taps->step : taps->values[i] * factor;
    taps->values = values;
    return true;
}
