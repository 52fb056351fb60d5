#include "design/design.h"

#include "design/portable.h"
#include "design/quantize.h"
#include "design/recipe.h"
#include "design/window_fit.h"

#include <math.h>

// An error is held this far under its limit, so that any careful measurement finds it met.
#define HAIR 0.999
// An error that is small enough for any use: 160 dB. Far below, doubles cannot resolve it.
#define AMPLE 1e-8

// What is left of a limit once rounding has had its share. Rounding adds errors of
// step * sqrt(length / 12) RMS to the response; the largest tap is about pass + stop.
static double allowance(const sb_spec *spec, size_t length, double limit, double deviations) {
    double step =
        spec->bits ? (spec->bands.pass + spec->bands.stop) / sb_largest_code(spec->bits) : 0;
    return fmax(HAIR * limit - deviations * step * sqrt(length / 12.0), limit / 4);
}

static bool equiripple(const sb_spec *spec, sb_remez_task *task, double *taps, size_t length,
                       sb_error *err) {
    double deviation = spec->ripple.db ? sb_ripple_deviation(spec->ripple.db) : 1;
    double leak = sb_from_db(-spec->atten.db);
    *task = (sb_remez_task){spec->bands, .least_error = fmin(AMPLE, fmin(deviation, leak) / 4)};
    if (spec->halfband) {
        // With equal errors the optimum is a half-band filter by itself. Its ends may be zeros.
        size_t idle = length % 4 == 1;
        return sb_remez(task, taps + idle, length - 2 * idle, err);
    }
    // The stopband has many more peaks for rounding to raise.
    if (spec->ripple.db)
        task->pass_error = allowance(spec, length, deviation, 1.5);
    else if (spec->atten.demanded && spec->length)
        task->stop_error = allowance(spec, length, leak, 3);
    return sb_remez(task, taps, length, err);
}

// The centre becomes 1/2, and every second tap from it 0.
static void make_exact_halfband(double *taps, size_t length, bool keep_sum) {
    size_t centre = length / 2;
    double factor = keep_sum ? 0.5 / (1 - taps[centre]) : 1;
    for (size_t i = 0; i < length; i++)
        taps[i] = i % 2 == centre % 2 ? 0 : taps[i] * factor;
    taps[centre] = 0.5;
}

// Chooses the sinc, and the bands to measure it on.
static bool choose_sinc(const sb_spec *spec, size_t length, sb_design *design, sb_error *err) {
    if (!spec->window && !spec->any_method)
        return sb_refuse(err, "Remez makes up to %d taps, not %zu; use --method kaiser",
                         SB_MAX_REMEZ_TAPS, length);
    if (!sb_fit_sinc(spec, length, &design->sinc, err))
        return false;
    design->bands.cic_stages = 0;
    bool widened = spec->least_level && design->sinc.level == spec->least_level;
    if (!spec->bands.stop || widened) {
        double reach = sb_main_lobe(&design->sinc) / length;
        design->bands.pass = fmax(design->sinc.cutoff - reach, 0);
        design->bands.stop = fmin(design->sinc.cutoff + reach, 0.5);
    }
    return true;
}

// Does what needs no taps, which for a long filter includes its figures.
static bool plan(const sb_spec *spec, size_t length, sb_design *design, sb_error *err) {
    bool rounding_matters = spec->bits && spec->atten.demanded;
    *design = (sb_design){
        .taps.count = length,
        .bands = spec->bands,
        .predicted = length > (rounding_matters ? SB_MAX_MEASURED_TAPS : SB_MAX_REMEZ_TAPS),
    };
    if ((spec->window || length > SB_MAX_REMEZ_TAPS) && !choose_sinc(spec, length, design, err))
        return false;
    return !design->predicted ||
           sb_predict_sinc(&design->sinc, length, &design->bands, &design->figures, err);
}

static bool make(const sb_spec *spec, sb_design *design, sb_pool *pool, sb_error *err) {
    size_t length = design->taps.count;
    double *taps = sb_alloc(pool, length, sizeof *taps, err);
    sb_recipe *recipe =
        taps ? sb_copy(pool, &(sb_recipe){design->sinc}, 1, sizeof *recipe, err) : NULL;
    if (!recipe || !(design->sinc.window ? sb_windowed_sinc(&design->sinc, taps, length, err)
                                         : equiripple(spec, &recipe->remez, taps, length, err)))
        return false;
    if (spec->halfband)
        make_exact_halfband(taps, length, design->sinc.window);
    design->taps.values = taps;
    design->taps.recipe = recipe;
    if (spec->bits && !(sb_choose_step(&design->taps, spec, &design->bands, &recipe->step, err) &&
                        sb_quantize(&design->taps, spec->bits, recipe->step, pool, err)))
        return false;
    return design->predicted ||
           sb_measure_taps(design->taps.values, length, &design->bands, &design->figures, err);
}

bool sb_design_filter(const sb_spec *spec, size_t length, sb_design *design, sb_pool *pool,
                      sb_error *err) {
    return sb_check_window((double)length * spec->tap_bytes, err) &&
           plan(spec, length, design, err) && make(spec, design, pool, err);
}

bool sb_try_length(const sb_spec *spec, size_t length, double *margin, sb_error *err) {
    sb_pool scratch = {0};
    sb_design design;
    bool ok = plan(spec, length, &design, err) &&
              (design.predicted || make(spec, &design, &scratch, err));
    *margin = ok ? sb_margin(spec, &design.figures) : 0;
    sb_pool_free(&scratch);
    return ok;
}
