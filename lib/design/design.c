#include "design/design.h"

#include "design/portable.h"
#include "design/quantize.h"
#include "design/remez.h"
#include "design/window_fit.h"

#include <math.h>

// An error is held this far under its limit, so that any careful measurement finds it met.
#define HAIR 0.999

// What is left of a limit once rounding has had its share. Rounding adds errors of
// step * sqrt(length / 12) RMS to the response; the largest tap is about pass + stop.
static double allowance(const sb_spec *spec, size_t length, double limit, double deviations) {
    double step =
        spec->bits ? (spec->bands.pass + spec->bands.stop) / sb_largest_code(spec->bits) : 0;
    return fmax(HAIR * limit - deviations * step * sqrt(length / 12.0), limit / 4);
}

static bool equiripple(const sb_spec *spec, double *taps, size_t length, sb_error *err) {
    sb_remez_task task = {spec->bands};
    if (spec->halfband) {
        // With equal errors the optimum is a half-band filter by itself. Its ends may be zeros.
        size_t idle = length % 4 == 1;
        return sb_remez(&task, taps + idle, length - 2 * idle, err);
    }
    // The stopband has many more peaks for rounding to raise.
    if (spec->ripple.db)
        task.pass_error = allowance(spec, length, sb_ripple_deviation(spec->ripple.db), 1.5);
    else if (spec->atten.db && spec->length)
        task.stop_error = allowance(spec, length, sb_from_db(-spec->atten.db), 3);
    return sb_remez(&task, taps, length, err);
}

static void make_exact_halfband(double *taps, size_t length) {
    for (size_t i = length / 2 % 2; i < length; i += 2)
        taps[i] = 0;
    taps[length / 2] = 0.5;
}

// Its odd taps must sum to 1/2 for a windowed half-band filter to keep its sum of 1.
static void restore_halfband_sum(double *taps, size_t length) {
    double factor = 0.5 / (1 - taps[length / 2]);
    for (size_t i = 0; i < length; i++)
        taps[i] *= factor;
}

static bool windowed(const sb_spec *spec, double *taps, size_t length, sb_design *design,
                     sb_error *err) {
    if (!sb_fit_sinc(spec, length, &design->sinc, err) ||
        !sb_windowed_sinc(&design->sinc, taps, length, err))
        return false;
    if (spec->halfband)
        restore_halfband_sum(taps, length);
    design->bands.cic_stages = 0;
    if (!spec->bands.stop) {
        double reach = sb_main_lobe(&design->sinc) / length;
        design->bands.pass = fmax(design->sinc.cutoff - reach, 0);
        design->bands.stop = fmin(design->sinc.cutoff + reach, 0.5);
    }
    return true;
}

static bool measure(const sb_spec *spec, sb_design *design, sb_error *err) {
    size_t length = design->taps.count;
    bool rounding_matters = spec->bits && spec->atten.demanded;
    design->predicted = length > (rounding_matters ? SB_MAX_MEASURED_TAPS : SB_MAX_REMEZ_TAPS);
    if (design->predicted)
        return sb_predict_sinc(&design->sinc, length, &design->bands, &design->figures, err);
    return sb_measure_taps(design->taps.values, length, &design->bands, &design->figures, err);
}

bool sb_design_filter(const sb_spec *spec, size_t length, sb_design *design, sb_pool *pool,
                      sb_error *err) {
    bool remez = !spec->window && length <= SB_MAX_REMEZ_TAPS;
    if (!remez && !spec->window && !spec->any_method)
        return sb_refuse(err, "Remez makes up to %d taps, not %zu; use --method kaiser",
                         SB_MAX_REMEZ_TAPS, length);
    double *taps = sb_alloc(pool, length, sizeof *taps, err), step;
    *design = (sb_design){{taps, length}, .bands = spec->bands};
    if (!taps ||
        !(remez ? equiripple(spec, taps, length, err) : windowed(spec, taps, length, design, err)))
        return false;
    if (spec->halfband)
        make_exact_halfband(taps, length);
    if (spec->bits && !(sb_choose_step(&design->taps, spec, &design->bands, &step, err) &&
                        sb_quantize(&design->taps, spec->bits, step, pool, err)))
        return false;
    return measure(spec, design, err);
}
