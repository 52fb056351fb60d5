// Each band of each input is mixed into two planes, re and im, which are filtered as real signals.
// Real output m is 2 Re(z[m] * (+-j)^m), so it needs only one plane: re if m is even, im if odd.
#include "stage/converter.h"

#include "kernel/mixer.h"
#include "stage/branch.h"
#include "stage/convolver.h"
#include "stage/fir.h"
#include "stage/tuning.h"
#include "stream/band.h"
#include "stream/values.h"

typedef struct {
    sb_tuning *tunings;
    int8_t *im_signs; // of each band
    const sb_taps *taps;
    size_t plane_steps, tile_steps; // rounded up, to keep the parts of the scratch aligned
    const sb_mixer_kernels *mixer;
    sb_convolver convolver;
    sb_narrowing narrowing;
} converter;

// The outputs of a call that come from one plane, and where they go.
typedef struct {
    int64_t first;
    size_t count, every;
    size_t at, stride; // in numbers
    int signs[2];      // taken in turn
} plane_outputs;

static plane_outputs outputs_of(const sb_stage *stage, const sb_work *work, size_t input,
                                size_t band, size_t part) {
    const converter *self = stage->state;
    size_t lane = input * stage->out.channels + band, step = sb_step_numbers(&stage->out);
    int sign = part ? self->im_signs[band] : 1;
    if (stage->out.is_complex)
        return (plane_outputs){work->first, work->count, 1, 2 * lane + part, step, {sign, sign}};
    size_t skip = ((size_t)work->first ^ part) % 2;
    int64_t first = work->first + (int64_t)skip;
    if (first & 2)
        sign = -sign;
    return (plane_outputs){
        first, (work->count - skip + 1) / 2, 2, skip * step + lane, 2 * step, {sign, -sign}};
}

// Where the input of a band starts within a step, in numbers.
static size_t source_of(const sb_stage *stage, size_t input, const sb_tuning *tuning) {
    return (input * stage->in.channels + tuning->channel) * (stage->in.is_complex ? 2 : 1);
}

static void mix_floats(const sb_stage *stage, const sb_work *work, size_t input,
                       const sb_tuning *tuning, float *planes) {
    const converter *self = stage->state;
    size_t step_bytes = sb_step_bytes(&stage->in);
    const char *in = (const char *)work->in + source_of(stage, input, tuning) * sizeof(float);
    _Alignas(SB_ALIGNMENT) float gathered[2 * SB_MIXING_STEPS];
    for (size_t done = 0, steps; done < work->in_count; done += steps) {
        sb_phasor_run run;
        steps = sb_oscillator_run(&tuning->oscillator, work->in_first + (int64_t)done, &run);
        steps = SB_MIN(steps, work->in_count - done);
        sb_mixer_input source = {in + done * step_bytes, stage->in.is_complex, stage->in.bits};
        if (source.is_int8) {
            run.re *= (float)stage->in.scale;
            run.im *= (float)stage->in.scale;
        } else {
            source.samples =
                sb_gather(self->convolver.kernels, source.samples, steps, source.is_complex ? 2 : 1,
                          step_bytes / sizeof(float), gathered);
        }
        self->mixer->split(planes + done, planes + self->plane_steps + done, source, &run, steps);
    }
}

static void filter_floats(const sb_stage *stage, const sb_work *work, const float *plane,
                          plane_outputs outputs, float *sums) {
    const converter *self = stage->state;
    sb_convolve(&self->convolver, plane, work->in_first, sums, outputs.first, outputs.count,
                sums + self->tile_steps);
    float gain = stage->out.is_complex ? 1 : 2;
    const float gains[] = {gain * (float)outputs.signs[0], gain * (float)outputs.signs[1]};
    float *out = work->out;
    for (size_t n = 0; n < outputs.count; n++)
        out[outputs.at + n * outputs.stride] = gains[n % 2] * sums[n];
}

static void convert_floats(const sb_stage *stage, const sb_work *work) {
    const converter *self = stage->state;
    float *planes = work->scratch, *sums = planes + 2 * self->plane_steps;
    for (size_t band = 0; band < stage->out.channels; band++) {
        for (size_t input = 0; input < stage->in.inputs; input++) {
            mix_floats(stage, work, input, &self->tunings[band], planes);
            for (size_t part = 0; part < 2; part++)
                filter_floats(stage, work, planes + part * self->plane_steps,
                              outputs_of(stage, work, input, band, part), sums);
        }
    }
}

static void mix_codes(const sb_stage *stage, const sb_work *work, const int64_t *source,
                      const int32_t *phasors, int64_t *planes) {
    const converter *self = stage->state;
    size_t step = sb_step_numbers(&stage->in);
    for (size_t i = 0; i < work->in_count; i++) {
        sb_wide product[2];
        sb_mix_codes(source + i * step, stage->in.is_complex, phasors + 2 * i, product);
        planes[i] = (int64_t)product[0];
        planes[self->plane_steps + i] = (int64_t)product[1];
    }
}

static void filter_codes(const sb_stage *stage, const sb_work *work, const int64_t *plane,
                         plane_outputs outputs, sb_wide *sums) {
    const converter *self = stage->state;
    for (size_t n = 0; n < outputs.count; n++) {
        int64_t m = outputs.first + (int64_t)(n * outputs.every);
        sb_branch branch = sb_branch_of(&stage->geometry, m, work->in_first);
        sums[outputs.at + n * outputs.stride] =
            outputs.signs[n % 2] * sb_branch_sum(&stage->geometry, branch, self->taps, plane, 1);
    }
}

static void convert_codes(const sb_stage *stage, const sb_work *work) {
    const converter *self = stage->state;
    sb_wide *sums = work->scratch;
    int64_t *planes = (int64_t *)(sums + stage->tile * sb_step_numbers(&stage->out));
    int32_t *phasors = (int32_t *)(planes + 2 * self->plane_steps);
    int64_t *window = planes + 3 * self->plane_steps;
    sb_load_codes(&stage->in, work->in, work->in_count * sb_step_numbers(&stage->in), window);
    for (size_t band = 0; band < stage->out.channels; band++) {
        const sb_tuning *tuning = &self->tunings[band];
        sb_phasors_fill(&tuning->phasors, work->in_first, work->in_count, phasors);
        for (size_t input = 0; input < stage->in.inputs; input++) {
            mix_codes(stage, work, window + source_of(stage, input, tuning), phasors, planes);
            for (size_t part = 0; part < 2; part++)
                filter_codes(stage, work, planes + part * self->plane_steps,
                             outputs_of(stage, work, input, band, part), sums);
        }
    }
    sb_store_sums(&self->narrowing, stage, work, sums);
}

static void route(const sb_stage *stage, sb_flag flag, sb_flags *out) {
    const converter *self = stage->state;
    sb_route_tunings(self->tunings, stage->out.channels, flag, out);
}

sb_ratio sb_conversion_decimation(const sb_header *in, sb_ratio bandwidth, sb_band_form form) {
    return sb_div(in->rate, sb_scale(bandwidth, form == SB_AS_COMPLEX ? 1 : 2, 1));
}

// The shift to real is exp(+-j*pi*B*t). Its value at output 0 goes into the mixer, and what is left
// is a quarter turn per output.
static bool place_bands(sb_stage *stage, const sb_conversion *conversion, sb_error *err) {
    converter *self = stage->state;
    size_t count = conversion->centers.count;
    self->tunings = sb_alloc(stage->pool, count, sizeof *self->tunings, err);
    self->im_signs = sb_alloc(stage->pool, count, sizeof *self->im_signs, err);
    if (!self->tunings || !self->im_signs)
        return false;
    sb_sideband sideband = conversion->form == SB_AS_LSB ? SB_LOWER : SB_UPPER;
    sb_ratio shift = sb_scale(conversion->bandwidth, stage->out.is_complex ? 0 : sideband, 2);
    sb_band_list list = {0};
    bool in_order = count == stage->in.channels;
    for (size_t n = 0; n < count; n++) {
        sb_ratio center = conversion->centers.items[n];
        sb_band_source from = conversion->sources[n];
        sb_band source = sb_band_of(&stage->in, from.channel);
        sb_ratio turns = sb_scale(sb_mul(shift, stage->out.offset), source.sideband, 1);
        self->tunings[n] =
            (sb_tuning){from.channel, sb_baseband_frequency(source, sb_sub(center, from.alias)),
                        sb_sub(turns, from.turns)};
        self->im_signs[n] = (int8_t)(source.sideband * (stage->out.is_complex ? 1 : -sideband));
        sb_bands_add(&list, sb_usual_band(&stage->out, sb_sub(center, shift), sideband));
        in_order &= from.channel == n;
    }
    stage->route = in_order ? NULL : route;
    return sb_bands_finish(&list, &stage->out, stage->pool, err) &&
           sb_start_tunings(self->tunings, count, sb_twiddle_bits(conversion->integer), stage, err);
}

static bool plan_widths(sb_stage *stage, const sb_sum_options *integer, size_t branches,
                        sb_error *err) {
    converter *self = stage->state;
    int twiddle_bits = sb_twiddle_bits(integer);
    sb_range mixed = sb_range_mixed(sb_range_of(&stage->in), stage->in.is_complex, twiddle_bits);
    int mixed_bits = sb_range_bits(mixed);
    if (mixed_bits > 64)
        return sb_refuse(err,
                         "%d-bit input times %d-bit phasors needs %d bits, and the most is 64; "
                         "narrow the input with requant, or lower --twiddle-bits",
                         stage->in.bits, twiddle_bits, mixed_bits);
    sb_explain(stage->log, "%d-bit phasors; exact products of %d bits; %d-bit taps", twiddle_bits,
               mixed_bits, self->taps->bits);
    sb_range sums = sb_range_filtered(mixed, self->taps, branches);
    sums.unit *= stage->out.is_complex ? 1 : 2;
    return sb_plan_narrowing(&self->narrowing, stage, integer, sums, err);
}

static bool plan_work(sb_stage *stage, sb_error *err) {
    converter *self = stage->state;
    sb_convolver *convolver = &self->convolver;
    *convolver = (sb_convolver){stage->geometry, .width = 1, .every = stage->out.is_complex ? 1 : 2,
                                .period = 1};
    if (!stage->out.bits && !sb_convolver_init(convolver, self->taps, stage->pool, err))
        return false;
    sb_widen_tile(stage, convolver->period * convolver->every);
    self->plane_steps = sb_round_up(sb_stage_window_steps(stage), SB_ALIGNMENT);
    self->tile_steps = sb_round_up(stage->tile, SB_ALIGNMENT);
    // So that the mixer's stores are aligned, as the windows are.
    for (size_t n = 0; n < stage->out.channels; n++)
        self->tunings[n].oscillator.origin = sb_oldest_input(&stage->geometry, 0);
    self->mixer = SB_KERNELS(sb_mixer, sb_cpu_path());
    stage->compute = stage->out.bits ? convert_codes : convert_floats;
    if (stage->out.bits)
        stage->scratch_bytes =
            stage->tile * sb_step_numbers(&stage->out) * sizeof(sb_wide) +
            self->plane_steps * (3 + sb_step_numbers(&stage->in)) * sizeof(int64_t);
    else
        stage->scratch_bytes =
            (2 * self->plane_steps + self->tile_steps) * sizeof(float) + convolver->scratch_bytes;
    return true;
}

// The mixer converts a lone signal of 8-bit codes as it loads them.
static bool need_mixable(sb_chain *chain, const sb_sum_options *integer, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    return (sb_has_plain_bytes(in) && in->inputs * in->channels == 1) ||
           sb_chain_need_numbers(chain, integer, err);
}

bool sb_add_converter(sb_chain *chain, const sb_conversion *conversion, sb_error *err) {
    if (!sb_need_voltages(sb_chain_header(chain), err) ||
        !need_mixable(chain, conversion->integer, err))
        return false;
    sb_stage *stage = sb_chain_add(chain, sizeof(converter), err);
    if (!stage)
        return false;
    converter *self = stage->state;
    self->taps = chain->taps = conversion->taps;
    sb_ratio decimation =
        sb_conversion_decimation(&stage->in, conversion->bandwidth, conversion->form);
    stage->out.channels = conversion->centers.count;
    stage->out.is_complex = conversion->form == SB_AS_COMPLEX;
    if (!conversion->integer->rules.bits)
        sb_header_set_float(&stage->out);
    else if (!plan_widths(stage, conversion->integer, (size_t)decimation.den, err))
        return false;
    if (!sb_stage_set_geometry(stage, sb_fir_geometry(self->taps, decimation, 0), err) ||
        !sb_drop_hints(&stage->out, stage->pool, err))
        return false;
    double filtering = (double)self->taps->count / (double)decimation.num;
    sb_explain_fir(stage,
                   filtering * (stage->out.is_complex ? 2 : 1) + (stage->in.is_complex ? 4 : 2));
    return place_bands(stage, conversion, err) && plan_work(stage, err);
}
