#include "stage/fft.h"

#include "base/limits.h"
#include "stage/bins.h"

static void compute(const sb_stage *stage, const sb_work *work) {
    sb_transform_run(*(const sb_transform **)stage->state, work->in, work->count, work->out,
                     work->scratch);
}

static void route_pairs(const sb_stage *stage, sb_flag flag, sb_flags *out) {
    uint32_t size = (uint32_t)stage->out.spectrum.size, end = (flag.input + flag.inputs + 1) / 2;
    flag.input /= 2;
    flag.inputs = end - flag.input;
    flag.channel *= size;
    flag.channels *= size;
    sb_flags_add(out, flag);
}

static bool choose_size(const sb_stage *stage, const sb_fft_options *options, size_t *size,
                        sb_error *err) {
    sb_ratio hint = sb_key_ratio(&stage->in, "hint.pfs.size");
    bool hinted = sb_is_whole(hint) && hint.num >= 1 && hint.num <= SB_MAX_TRANSFORM;
    *size = options->size ? (size_t)options->size : hinted ? (size_t)hint.num : 0;
    if (!*size)
        return sb_refuse(err, "the size is not given, and no `pfs` came before; use --size N");
    if (hinted && *size != (size_t)hint.num)
        return sb_refuse(err,
                         "--size %zu does not match the `pfs --size %zu` before; use --size %zu",
                         *size, (size_t)hint.num, (size_t)hint.num);
    return options->order != SB_BITREV || sb_is_power_of_two(*size) ||
           sb_refuse(err, "--order bitrev needs a power of two, not %zu; use --size %zu", *size,
                     (size_t)1 << sb_ceil_log2(*size));
}

static bool choose_kind(const sb_header *in, const sb_fft_options *options, sb_signal_kind *kind,
                        sb_error *err) {
    *kind = in->is_complex  ? SB_COMPLEX_SIGNALS
            : options->pair ? SB_PAIRED_SIGNALS
                            : SB_REAL_SIGNALS;
    if (in->is_complex && options->pair && !options->pair_if_real)
        return sb_fail(err, "the input is complex, and --pair is for real inputs; leave it out");
    if (*kind == SB_REAL_SIGNALS && options->order != SB_NATURAL)
        return sb_refuse(err, "real input gives half a spectrum, which has no %s order; add --pair",
                         sb_order_names[options->order]);
    return true;
}

bool sb_fft_shape(sb_stage *stage, const sb_fft_options *options, sb_transform_shape *shape,
                  sb_error *err) {
    const sb_header *in = &stage->in;
    sb_header *out = &stage->out;
    *shape = (sb_transform_shape){.inputs = in->inputs, .channels = in->channels};
    if (!choose_size(stage, options, &shape->size, err) ||
        !choose_kind(in, options, &shape->kind, err))
        return false;
    bool paired = shape->kind == SB_PAIRED_SIGNALS;
    int64_t size = (int64_t)shape->size;
    size_t bins =
        shape->kind == SB_REAL_SIGNALS ? sb_real_bins(shape->size, options->nyquist) : shape->size;
    sb_list labelled;
    if (!sb_check_bin_count(in, shape->size, bins, err) ||
        !sb_list_bins(options->order, shape->size, bins, &shape->bins, stage->pool, err))
        return false;
    labelled = shape->bins;
    if (options->order == SB_BITREV &&
        !sb_list_bins(SB_NATURAL, shape->size, bins, &labelled, stage->pool, err))
        return false;
    out->inputs = paired ? (in->inputs + 1) / 2 : in->inputs;
    out->channels = in->channels * bins;
    out->is_complex = true;
    stage->route = paired ? route_pairs : NULL;
    if (!sb_stage_set_geometry(stage, (sb_geometry){1, size, size - 1, size, .ends = SB_ENDS_WHOLE},
                               err) ||
        !sb_label_bins(in, shape->size, labelled, out, stage->pool, err))
        return false;
    out->spectrum =
        (sb_spectrum){shape->size, bins, options->order, !in->is_complex, paired ? in->inputs : 0};
    return !(paired && options->nyquist) ||
           sb_set_key(out, "hint.nyquist", "yes", stage->pool, err);
}

bool sb_add_fft(sb_chain *chain, const sb_fft_options *options, sb_error *err) {
    if (!sb_need_voltages(sb_chain_header(chain), err) || !sb_chain_need_floats(chain, err))
        return false;
    sb_stage *stage = sb_chain_add(chain, sizeof(sb_transform *), err);
    sb_transform_shape shape;
    const sb_transform *transform = stage && sb_fft_shape(stage, options, &shape, err)
                                        ? sb_transform_open(&shape, stage->pool, err)
                                        : NULL;
    if (!transform)
        return false;
    *(const sb_transform **)stage->state = transform;
    stage->compute = compute;
    stage->tile = SB_MAX(stage->tile, sb_transform_batch(transform));
    stage->scratch_bytes = sb_transform_scratch_bytes(transform);
    sb_explain(stage->log, "%zu points, %s; bins are %s apart", shape.size,
               sb_transform_method(transform), sb_hertz(stage->out.rate).text);
    return true;
}
