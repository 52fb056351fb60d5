#include "stage/fft.h"

#include "kernel/spectrum.h"
#include "stage/bins.h"

#include <string.h>

static const float *in_natural_order(const sb_spectrum *spectrum, const float *z, float *room) {
    if (spectrum->order == SB_NATURAL)
        return z;
    for (size_t at = 0; at < spectrum->size; at++)
        memcpy(room + 2 * sb_bin_at(spectrum->order, spectrum->size, at), z + 2 * at,
               2 * sizeof *z);
    return room;
}

static void compute(const sb_stage *stage, const sb_work *work) {
    const sb_spectrum_kernels *kernels = *(const sb_spectrum_kernels **)stage->state;
    size_t size = stage->in.spectrum.size, bins = stage->out.spectrum.bins;
    size_t groups = stage->in.channels / size, inputs = stage->out.inputs;
    const float *z = work->in;
    float *out = work->out, *room = work->scratch, *unwanted = room + 2 * size;
    for (size_t step = 0; step < work->count; step++, out += sb_step_numbers(&stage->out))
        for (size_t input = 0; input < inputs; input += 2)
            for (size_t group = 0; group < groups; group++, z += 2 * size) {
                float *a = out + 2 * bins * (input * groups + group);
                kernels->separate(in_natural_order(&stage->in.spectrum, z, room), size, 0, bins, a,
                                  input + 1 < inputs ? a + 2 * bins * groups : unwanted);
            }
}

// Bins k and N - k both go into bin k of either input.
static void route(const sb_stage *stage, sb_flag flag, sb_flags *out) {
    const sb_spectrum *spectrum = &stage->in.spectrum;
    uint32_t size = (uint32_t)spectrum->size, bins = (uint32_t)stage->out.spectrum.bins;
    uint32_t channel = flag.channel, end = flag.channel + flag.channels;
    flag.input *= 2;
    flag.inputs = SB_MIN(2 * flag.inputs, (uint32_t)stage->out.inputs - flag.input);
    while (channel < end) {
        bool whole = channel % size == 0 && end - channel >= size;
        uint32_t bin = whole ? 0 : (uint32_t)sb_bin_at(spectrum->order, size, channel % size);
        bin = SB_MIN(bin, size - bin);
        flag.channel = channel / size * bins + bin;
        flag.channels = whole ? bins : bin < bins;
        sb_flags_add(out, flag);
        channel += whole ? size : 1;
    }
}

bool sb_separate_shape(sb_stage *stage, bool nyquist, sb_error *err) {
    const sb_header *in = &stage->in;
    sb_header *out = &stage->out;
    size_t size = in->spectrum.size;
    size_t bins = sb_real_bins(size, nyquist || sb_key_text(in, "hint.nyquist"));
    if (!bins)
        return sb_refuse(err, "a transform of 1 point gives no channel; add --nyquist");
    sb_band_list list = {0};
    for (size_t first = 0; first < in->channels; first += size) {
        sb_band zero = sb_band_of(in, first + sb_position_of_bin(in->spectrum.order, size, 0));
        sb_bands_add_run(&list, zero, bins, sb_scale(in->rate, zero.sideband, 1));
    }
    if (!sb_bands_finish(&list, out, stage->pool, err))
        return false;
    out->inputs = in->spectrum.paired;
    out->spectrum = (sb_spectrum){size, bins, SB_NATURAL, .from_real = true};
    stage->route = route;
    return sb_stage_set_geometry(stage, SB_POINTWISE, err) && sb_drop_hints(out, stage->pool, err);
}

bool sb_needs_separating(const sb_chain *chain, bool *needed, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    *needed = in->spectrum.paired;
    if (!*needed && !in->spectrum.size && in->channels == 1)
        return sb_fail(err, "the input is not a spectrum; put `fft --pair` first");
    if (!*needed)
        sb_note(chain->log, "the spectra are separate already, and are passed on as they are");
    return true;
}

bool sb_add_separate(sb_chain *chain, bool nyquist, sb_error *err) {
    bool needed;
    if (!sb_needs_separating(chain, &needed, err) || (needed && !sb_chain_need_floats(chain, err)))
        return false;
    if (!needed)
        return true;
    sb_stage *stage = sb_chain_add(chain, sizeof(sb_spectrum_kernels *), err);
    if (!stage)
        return false;
    *(const sb_spectrum_kernels **)stage->state = SB_KERNELS(sb_spectrum, sb_cpu_path());
    stage->compute = compute;
    stage->scratch_bytes = 4 * (stage->in.spectrum.size + 1) * sizeof(float);
    return sb_separate_shape(stage, nyquist, err);
}
