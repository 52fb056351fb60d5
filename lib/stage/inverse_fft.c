// The inverse is the forward transform with its results read backwards and divided by the size.
#include "stage/fft.h"

#include "stage/bins.h"

typedef struct {
    sb_spectrum spectrum;
    const sb_transform *transform;
    size_t groups, blocks; // spectra in each input's channels, and steps in a call
} inverter;

// A whole spectrum in natural order. Half of one is mirrored, with 0 for a missing Nyquist bin.
static void complete(const sb_spectrum *s, const float *bins, float *z) {
    bool half = s->from_real && !s->paired;
    for (size_t k = 0; k < s->size; k++) {
        bool mirrored = half && 2 * k > s->size;
        size_t at = mirrored ? s->size - k : sb_position_of_bin(s->order, s->size, k);
        z[2 * k] = at < s->bins ? bins[2 * at] : 0;
        z[2 * k + 1] = at >= s->bins ? 0 : mirrored ? -bins[2 * at + 1] : bins[2 * at + 1];
    }
}

// One input's channel, from its signal in blocks that start `skip` steps before the outputs do.
static void scatter(const sb_stage *stage, const sb_work *work, const float *signal, size_t input,
                    size_t group) {
    const inverter *self = stage->state;
    const sb_header *out = &stage->out;
    size_t step = sb_step_numbers(out),
           lane = (self->spectrum.paired ? 2 : 1) * input * self->groups + group;
    size_t second = out->is_complex ? 1 : 2 * input + 1 < self->spectrum.paired ? self->groups : 0;
    float *to = (float *)work->out + (out->is_complex ? 2 : 1) * lane,
          scale = 1 / (float)self->spectrum.size;
    signal += 2 * sb_mod(work->first, (int64_t)self->spectrum.size);
    for (size_t n = 0; n < work->count; n++, to += step) {
        to[second] = scale * signal[2 * n + 1]; // overwritten when there is no second part
        to[0] = scale * signal[2 * n];
    }
}

static void compute(const sb_stage *stage, const sb_work *work) {
    const inverter *self = stage->state;
    size_t size = self->spectrum.size, area = sb_round_up(2 * size * self->blocks, SB_ALIGNMENT);
    float *spectra = work->scratch, *signal = spectra + area;
    for (size_t input = 0; input < stage->in.inputs; input++)
        for (size_t group = 0; group < self->groups; group++) {
            const float *bins =
                (const float *)work->in + 2 * self->spectrum.bins * (input * self->groups + group);
            for (size_t block = 0; block < work->in_count; block++)
                complete(&self->spectrum, bins + block * sb_step_numbers(&stage->in),
                         spectra + 2 * size * block);
            sb_transform_run(self->transform, spectra, work->in_count, signal, signal + area);
            scatter(stage, work, signal, input, group);
        }
}

static void route(const sb_stage *stage, sb_flag flag, sb_flags *out) {
    const sb_spectrum *spectrum = &((const inverter *)stage->state)->spectrum;
    uint32_t bins = (uint32_t)spectrum->bins,
             end = (flag.channel + flag.channels + bins - 1) / bins;
    flag.channel /= bins;
    flag.channels = end - flag.channel;
    if (spectrum->paired) {
        flag.input *= 2;
        flag.inputs = SB_MIN(2 * flag.inputs, (uint32_t)spectrum->paired - flag.input);
    }
    sb_flags_add(out, flag);
}

// Channels that did not come from `fft` are taken as the options describe them.
static bool find_spectrum(const sb_stage *stage, const sb_fft_options *options, sb_spectrum *s,
                          sb_error *err) {
    const sb_header *in = &stage->in;
    size_t size = (size_t)options->size;
    *s = in->spectrum;
    if (in->detected || !in->is_complex || (!s->size && in->channels == 1))
        return sb_fail(err, "the input is not a complex spectrum; --inverse undoes `fft`");
    if (s->size && size && size != s->size)
        return sb_refuse(err, "--size %zu does not match the `fft --size %zu` before; leave it out",
                         size, s->size);
    if (!s->size) {
        size = size ? size : options->nyquist ? 2 * (in->channels - 1) : in->channels;
        *s = (sb_spectrum){size, options->nyquist ? sb_real_bins(size, true) : size, options->order,
                           options->nyquist};
    }
    if (in->channels % s->bins)
        return sb_refuse(err, "%zu channels are not whole spectra of %zu bins; leave out --size",
                         in->channels, s->bins);
    if (s->order != SB_NATURAL && !in->spectrum.size &&
        (s->from_real || (s->order == SB_BITREV && !sb_is_power_of_two(size))))
        return sb_refuse(err, "%zu such bins have no %s order; leave out --order", s->bins,
                         sb_order_names[s->order]);
    if (s->from_real && !s->paired && s->bins < sb_real_bins(s->size, true))
        sb_note(stage->log, "bin %zu is missing and is taken as 0; use `fft --nyquist` to keep it",
                s->size / 2);
    return true;
}

// The band that holds the bins, centred on bin 0 unless their labels say otherwise.
static sb_band band_of_group(const sb_stage *stage, const sb_spectrum *s, size_t group) {
    const sb_header *in = &stage->in, *out = &stage->out;
    sb_band zero = sb_band_of(in, group * s->bins + sb_position_of_bin(s->order, s->size, 0));
    sb_band band = sb_usual_band(out, zero.frequency, zero.sideband);
    size_t upward = 1, beyond = s->size; // bins from `beyond` on are labelled below bin 0
    while (out->is_complex && in->spectrum.size && upward < beyond) {
        size_t middle = (upward + beyond) / 2;
        sb_band bin =
            sb_band_of(in, group * s->bins + sb_position_of_bin(s->order, s->size, middle));
        if (sb_baseband_frequency(zero, bin.frequency).num > 0)
            upward = middle + 1;
        else
            beyond = middle;
    }
    if (out->is_complex && in->spectrum.size && beyond != (s->size + 1) / 2) {
        sb_wide below = zero.sideband == SB_UPPER ? (sb_wide)(s->size - beyond) : (sb_wide)beyond;
        band.low_edge = sb_sub(zero.frequency, sb_scale(in->rate, below, 1));
    }
    return band;
}

static bool shape_output(sb_stage *stage, inverter *self, sb_error *err) {
    const sb_spectrum *s = &self->spectrum;
    sb_header *out = &stage->out;
    int64_t size = (int64_t)s->size;
    out->inputs = s->paired ? s->paired : out->inputs;
    out->channels = self->groups = stage->in.channels / s->bins;
    out->is_complex = !s->from_real;
    out->spectrum = (sb_spectrum){0};
    if (!sb_stage_set_geometry(stage, (sb_geometry){size, 1, 0, size}, err))
        return false;
    self->blocks = SB_MAX(stage->tile / s->size, 1);
    stage->tile = self->blocks * s->size;
    sb_band_list list = {0};
    for (size_t group = 0; group < self->groups; group++)
        sb_bands_add(&list, band_of_group(stage, s, group));
    return sb_bands_finish(&list, out, stage->pool, err);
}

bool sb_add_inverse_fft(sb_chain *chain, const sb_fft_options *options, sb_error *err) {
    sb_stage *stage =
        sb_chain_need_floats(chain, err) ? sb_chain_add(chain, sizeof(inverter), err) : NULL;
    if (!stage)
        return false;
    inverter *self = stage->state;
    if (!find_spectrum(stage, options, &self->spectrum, err) || !shape_output(stage, self, err))
        return false;
    size_t size = self->spectrum.size;
    uint32_t *backwards = sb_alloc(stage->pool, size, sizeof *backwards, err);
    for (size_t n = 1; backwards && n < size; n++)
        backwards[n] = (uint32_t)(size - n);
    sb_transform_shape shape = {size, 1, 1, SB_COMPLEX_SIGNALS, {backwards, size}};
    if (!backwards || !(self->transform = sb_transform_open(&shape, stage->pool, err)))
        return false;
    stage->compute = compute;
    stage->route = route;
    stage->scratch_bytes = 2 * sb_round_up(2 * stage->tile, SB_ALIGNMENT) * sizeof(float) +
                           sb_transform_scratch_bytes(self->transform);
    sb_explain(stage->log, "inverse of %zu points, %s", size, sb_transform_method(self->transform));
    return true;
}
