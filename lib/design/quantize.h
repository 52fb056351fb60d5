// Rounding taps to integer codes.
#ifndef SB_DESIGN_QUANTIZE_H
#define SB_DESIGN_QUANTIZE_H

#include "design/spec.h"

double sb_largest_tap(const sb_taps *taps);

static inline double sb_largest_code(int bits) {
    return (double)((INT64_C(1) << (bits - 1)) - 1);
}

// Replaces the values by the nearest multiples of the step, which must leave them within `bits`.
bool sb_quantize(sb_taps *taps, int bits, double step, sb_pool *pool, sb_error *err);

// Each step leaves other rounding errors. Of many that nearly fill the spec's bits, this finds the
// one with the most rejection, among those that keep the ripple if any does.
bool sb_choose_step(const sb_taps *taps, const sb_spec *spec, const sb_lowpass *bands, double *step,
                    sb_error *err);

// Multiplies the values by a positive factor, keeping any codes.
bool sb_scale_taps(sb_taps *taps, double factor, sb_pool *pool, sb_error *err);

#endif
