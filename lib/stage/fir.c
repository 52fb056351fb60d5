#include "stage/fir.h"

#include "stage/branch.h"
#include "stage/convolver.h"
#include "stream/values.h"

#include <math.h>

enum { MOST_EQUIRIPPLE_IMAGES = 8 };

typedef struct {
    sb_convolver convolver;
    // Integer mode. The scratch holds the sums, and then the window.
    const sb_taps *taps;
    sb_narrowing narrowing;
} fir;

sb_filter_needs sb_lowpass_needs(const sb_header *in, sb_ratio decimation,
                                 const sb_sum_options *integer) {
    double unit = 1 / (double)SB_MAX(decimation.num, decimation.den);
    return (sb_filter_needs){
        .rate = sb_scale(in->rate, decimation.den, 1),
        .edge_unit = unit,
        .gain = (double)decimation.den,
        .multiple = 1,
        .pass = 0.4 * unit,
        .stop = 0.6 * unit,
        .ripple = 0.05,
        .atten = 80,
        .coeff_bits = sb_coeff_bits(integer),
    };
}

void sb_guard_images(sb_filter_needs *needs, const sb_filter_options *options) {
    if (needs->gain <= MOST_EQUIRIPPLE_IMAGES || needs->cic_stages || options->method ||
        options->length)
        return;
    needs->method = SB_METHOD_KAISER;
    needs->length = 0;
}

sb_geometry sb_fir_geometry(const sb_taps *taps, sb_ratio decimation, int64_t phase) {
    return (sb_geometry){.up = (int64_t)decimation.den,
                         .down = (int64_t)decimation.num,
                         .phase = phase,
                         .length = (int64_t)taps->count};
}

void sb_explain_fir(const sb_stage *stage, double multiplications) {
    const sb_geometry *geometry = &stage->geometry;
    sb_ratio delay = sb_fraction(geometry->length - 1, 2 * geometry->down);
    sb_explain(stage->log,
               "decimates by %s; the delay of %s, or %.6g outputs, is taken out of the time stamps",
               sb_exact(sb_fraction(geometry->down, geometry->up)).text,
               sb_seconds(sb_div(delay, stage->out.rate)).text, sb_to_double(delay));
    sb_explain(stage->log, "%.4g multiplications per input sample, for each output channel",
               multiplications);
}

static void filter_floats(const sb_stage *stage, const sb_work *work) {
    const fir *self = stage->state;
    sb_convolve(&self->convolver, work->in, work->in_first, work->out, work->first, work->count,
                work->scratch);
}

static void filter_codes(const sb_stage *stage, const sb_work *work) {
    const fir *self = stage->state;
    size_t width = sb_step_numbers(&stage->in);
    sb_wide *sums = work->scratch;
    int64_t *window = (int64_t *)(sums + stage->tile * width);
    sb_load_codes(&stage->in, work->in, work->in_count * width, window);
    for (size_t m = 0; m < work->count; m++) {
        sb_branch branch = sb_branch_of(&stage->geometry, work->first + (int64_t)m, work->in_first);
        for (size_t n = 0; n < width; n++)
            sums[m * width + n] =
                sb_branch_sum(&stage->geometry, branch, self->taps, window + n, width);
    }
    sb_store_sums(&self->narrowing, stage, work, sums);
}

static bool prepare_floats(sb_stage *stage, sb_geometry geometry, sb_error *err) {
    fir *self = stage->state;
    self->convolver = (sb_convolver){geometry, .width = sb_step_numbers(&stage->in), .every = 1};
    if (!sb_stage_set_geometry(stage, geometry, err) ||
        !sb_convolver_init(&self->convolver, self->taps, stage->pool, err))
        return false;
    sb_widen_tile(stage, self->convolver.period);
    stage->scratch_bytes = self->convolver.scratch_bytes;
    stage->compute = filter_floats;
    return true;
}

static bool prepare_codes(sb_stage *stage, sb_geometry geometry, const sb_sum_options *integer,
                          sb_error *err) {
    fir *self = stage->state;
    sb_range sums = sb_range_filtered(sb_range_of(&stage->in), self->taps, (size_t)geometry.up);
    if (!sb_plan_narrowing(&self->narrowing, stage, integer, sums, err) ||
        !sb_stage_set_geometry(stage, geometry, err))
        return false;
    sb_widen_tile(stage, 1);
    stage->scratch_bytes =
        (stage->tile * sizeof(sb_wide) + sb_stage_window_steps(stage) * sizeof(int64_t)) *
        sb_step_numbers(&stage->in);
    stage->compute = filter_codes;
    return true;
}

// A change of rate keeps what lies around 0 Hz. Where the band is not there, the other end of it
// takes its place. A decimator is let off unless that is about half of what it keeps.
static void note_off_centre(const sb_stage *stage) {
    const sb_header *in = &stage->in;
    if (!in->is_complex || in->detected || sb_equal(in->rate, stage->out.rate))
        return;
    double rate = sb_to_double(in->rate), kept = fmin(rate, sb_to_double(stage->out.rate));
    for (const sb_band_run *run = in->bands; run < in->bands + in->band_runs; run++) {
        sb_ratio middle = sb_add(run->first.low_edge, sb_scale(in->rate, 1, 2));
        double off_centre = fabs(sb_to_double(sb_sub(middle, run->first.frequency)));
        double outside = off_centre - (rate - kept) / 2;
        if (outside > (2 * kept > rate ? 0.1 : 0.45) * kept) {
            sb_note(stage->log,
                    "the band is not centred on 0 Hz, so part of it is labelled a whole input rate "
                    "off; put `tune --center %s` first to keep its middle",
                    sb_exact(middle).text);
            return;
        }
    }
}

sb_stage *sb_add_fir(sb_chain *chain, const sb_taps *taps, sb_ratio decimation, int64_t phase,
                     const sb_sum_options *integer, sb_error *err) {
    if (!sb_need_unpaired(sb_chain_header(chain), err) ||
        !sb_chain_need_numbers(chain, integer, err))
        return NULL;
    sb_stage *stage = sb_chain_add(chain, sizeof(fir), err);
    if (!stage)
        return NULL;
    ((fir *)stage->state)->taps = chain->taps = taps;
    sb_geometry geometry = sb_fir_geometry(taps, decimation, phase);
    bool prepared = integer->rules.bits ? prepare_codes(stage, geometry, integer, err)
                                        : prepare_floats(stage, geometry, err);
    if (!prepared || !sb_stage_centre_bands(stage, err))
        return NULL;
    note_off_centre(stage);
    size_t products = 0;
    for (size_t n = 0; n < taps->count; n++)
        products += taps->values[n] != 0;
    sb_explain_fir(stage,
                   (double)products * (stage->in.is_complex ? 2 : 1) / (double)decimation.num);
    return stage;
}
