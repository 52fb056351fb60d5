#include "stage/tune.h"

#include "kernel/mixer.h"
#include "stage/tuning.h"
#include "stream/band.h"
#include "stream/values.h"

// A step is `signals` groups of `sources` samples, and becomes as many groups of `count`. With a
// grid offset, one tuning serves the whole step.
typedef struct {
    sb_tuning *tunings;
    size_t count, sources, signals;
    const sb_mixer_kernels *mixer;
    const sb_convolve_kernels *rows;
    sb_narrowing narrowing;
} tuner;

static void tune_floats(const sb_stage *stage, const sb_work *work) {
    const tuner *self = stage->state;
    size_t parts = stage->in.is_complex ? 2 : 1, batch = SB_MIN(stage->tile, SB_MIXING_STEPS);
    float *phasors = work->scratch, *gathered = phasors + 2 * SB_MIXING_STEPS;
    float *products = gathered + 2 * batch * self->signals;
    for (size_t done = 0; done < work->count; done += batch) {
        size_t steps = SB_MIN(batch, work->count - done), samples = steps * self->signals;
        const float *in = (const float *)work->in + done * sb_step_numbers(&stage->in);
        float *out = (float *)work->out + done * sb_step_numbers(&stage->out);
        for (size_t n = 0; n < self->count; n++) {
            const sb_tuning *tuning = &self->tunings[n];
            const float *source = sb_gather(self->rows, in + tuning->channel * parts, samples,
                                            parts, self->sources * parts, gathered);
            sb_oscillator_fill(&tuning->oscillator, work->first + (int64_t)done, steps, phasors);
            self->mixer->rotate(self->count == 1 ? out : products, source, stage->in.is_complex,
                                phasors, steps, self->signals);
            if (self->count > 1)
                self->rows->copy(out + 2 * n, products, (sb_rows){samples, 2, 2, 2 * self->count});
        }
    }
}

static void tune_codes(const sb_stage *stage, const sb_work *work) {
    const tuner *self = stage->state;
    size_t parts = stage->in.is_complex ? 2 : 1;
    sb_wide *products = work->scratch;
    int64_t *codes = (int64_t *)(products + stage->tile * sb_step_numbers(&stage->out));
    int32_t *phasors = (int32_t *)(codes + stage->tile * sb_step_numbers(&stage->in));
    sb_load_codes(&stage->in, work->in, work->count * sb_step_numbers(&stage->in), codes);
    for (size_t n = 0; n < self->count; n++) {
        const sb_tuning *tuning = &self->tunings[n];
        sb_phasors_fill(&tuning->phasors, work->first, work->count, phasors);
        for (size_t i = 0; i < work->count; i++)
            for (size_t s = i * self->signals; s < (i + 1) * self->signals; s++)
                sb_mix_codes(codes + (s * self->sources + tuning->channel) * parts,
                             stage->in.is_complex, phasors + 2 * i,
                             products + 2 * (s * self->count + n));
    }
    sb_store_sums(&self->narrowing, stage, work, products);
}

static void route(const sb_stage *stage, sb_flag flag, sb_flags *out) {
    const tuner *self = stage->state;
    sb_route_tunings(self->tunings, self->count, flag, out);
}

static sb_ratio round_to_step(sb_ratio frequency, sb_ratio step, const sb_log *log) {
    if (!sb_has_value(step))
        return frequency;
    sb_ratio steps = sb_add(sb_div(frequency, step), sb_fraction(1, 2));
    if (!sb_has_value(steps))
        return steps;
    sb_ratio whole = sb_whole(sb_floor(steps)), rounded = sb_mul(whole, step);
    if (!sb_equal(rounded, frequency))
        sb_note(log, "the oscillator is at %s, not %s: %s steps of %s", sb_hertz(rounded).text,
                sb_hertz(frequency).text, sb_exact(whole).text, sb_hertz(step).text);
    return rounded;
}

// An oscillator a little outside the band is a way to shift it; one far outside is a mistake.
static bool check_center(const sb_stage *stage, sb_band band, sb_ratio center, sb_error *err) {
    sb_ratio width = sb_band_width(&stage->in), high = sb_add(band.low_edge, width);
    if (sb_compare(center, sb_sub(band.low_edge, width)) < 0 ||
        sb_compare(center, sb_add(high, width)) > 0)
        return sb_refuse(err,
                         "--center %s is far from the nearest band, %s to %s; give a sky frequency "
                         "within it, or label the stream with `sb-import --freq`",
                         sb_hertz(center).text, sb_hertz(band.low_edge).text, sb_hertz(high).text);
    if (sb_compare(center, band.low_edge) < 0 || sb_compare(center, high) > 0)
        sb_note(stage->log, "%s is outside the band, %s to %s, so an alias lands at 0 Hz",
                sb_hertz(center).text, sb_hertz(band.low_edge).text, sb_hertz(high).text);
    return true;
}

static bool aim(sb_stage *stage, const sb_tune_options *options, sb_error *err) {
    tuner *self = stage->state;
    const size_t *channels = sb_nearest_channels(&stage->in, options->centers, stage->pool, err);
    if (!channels)
        return false;
    for (size_t n = 0; n < self->count; n++) {
        sb_band band = sb_band_of(&stage->in, channels[n]);
        if (!check_center(stage, band, options->centers.items[n], err))
            return false;
        sb_ratio baseband = round_to_step(sb_baseband_frequency(band, options->centers.items[n]),
                                          options->step, stage->log);
        self->tunings[n] = (sb_tuning){channels[n], baseband, sb_whole(0)};
        sb_explain(stage->log, "channel %zu: %s moves to 0 Hz, from %s in input channel %zu", n,
                   sb_hertz(sb_sky_frequency(band, baseband)).text, sb_hertz(baseband).text,
                   channels[n]);
    }
    stage->route = route;
    return true;
}

static bool choose_tunings(sb_stage *stage, const sb_tune_options *options, sb_error *err) {
    tuner *self = stage->state;
    bool whole_grid = !options->centers.count;
    self->count = whole_grid ? 1 : options->centers.count;
    self->sources = whole_grid ? 1 : stage->in.channels;
    self->signals = stage->in.inputs * stage->in.channels / self->sources;
    self->tunings = sb_alloc(stage->pool, self->count, sizeof *self->tunings, err);
    if (!self->tunings)
        return false;
    if (!whole_grid) {
        stage->out.channels = self->count;
        return aim(stage, options, err);
    }
    sb_ratio baseband = round_to_step(options->grid_offset, options->step, stage->log);
    self->tunings[0] = (sb_tuning){0, baseband, sb_whole(0)};
    sb_explain(stage->log, "in every channel, %s moves to 0 Hz", sb_hertz(baseband).text);
    return true;
}

// Nothing is filtered, so each band stays where it was; a real one gains its mirror image.
static bool label_channels(sb_stage *stage, bool whole_grid, sb_error *err) {
    const tuner *self = stage->state;
    sb_band_list list = {0};
    for (size_t c = 0; c < stage->out.channels; c++) {
        const sb_tuning *tuning = &self->tunings[whole_grid ? 0 : c];
        sb_band band = sb_band_of(&stage->in, whole_grid ? c : tuning->channel);
        if (!stage->in.is_complex)
            band = sb_usual_band(&stage->out, band.frequency, band.sideband);
        band.frequency = sb_sky_frequency(band, tuning->baseband);
        sb_bands_add(&list, band);
    }
    return sb_bands_finish(&list, &stage->out, stage->pool, err) &&
           sb_drop_hints(&stage->out, stage->pool, err);
}

static size_t scratch_bytes(const sb_stage *stage) {
    const tuner *self = stage->state;
    if (!stage->out.bits)
        return (2 * SB_MIXING_STEPS + 4 * SB_MIN(stage->tile, SB_MIXING_STEPS) * self->signals) *
               sizeof(float);
    return stage->tile * (sb_step_numbers(&stage->out) * sizeof(sb_wide) +
                          sb_step_numbers(&stage->in) * sizeof(int64_t) + 2 * sizeof(int32_t));
}

bool sb_add_tune(sb_chain *chain, const sb_tune_options *options, sb_error *err) {
    if (!sb_need_voltages(sb_chain_header(chain), err) ||
        !sb_chain_need_numbers(chain, &options->integer, err))
        return false;
    sb_stage *stage = sb_chain_add(chain, sizeof(tuner), err);
    if (!stage || !choose_tunings(stage, options, err))
        return false;
    tuner *self = stage->state;
    int twiddle_bits = sb_twiddle_bits(&options->integer);
    stage->out.is_complex = true;
    if (twiddle_bits) {
        sb_range range =
            sb_range_mixed(sb_range_of(&stage->in), stage->in.is_complex, twiddle_bits);
        if (!sb_plan_narrowing(&self->narrowing, stage, &options->integer, range, err))
            return false;
    }
    if (!sb_stage_set_geometry(stage, SB_POINTWISE, err) ||
        !label_channels(stage, !options->centers.count, err))
        return false;
    self->mixer = SB_KERNELS(sb_mixer, sb_cpu_path());
    self->rows = SB_KERNELS(sb_convolve, sb_cpu_path());
    stage->compute = twiddle_bits ? tune_codes : tune_floats;
    stage->scratch_bytes = scratch_bytes(stage);
    return sb_start_tunings(self->tunings, self->count, twiddle_bits, stage, err);
}
