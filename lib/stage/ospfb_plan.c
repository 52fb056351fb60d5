#include "stage/ospfb.h"

#include "base/limits.h"
#include "stage/analysis.h"
#include "stage/bins.h"

static bool choose_decimation(const sb_ospfb_options *options, sb_ratio *decimation,
                              sb_error *err) {
    *decimation =
        sb_has_value(options->decimation) ? options->decimation : sb_whole(options->bank.size);
    if (sb_has_value(options->oversampling))
        *decimation = sb_div(sb_whole(options->bank.size), options->oversampling);
    return (decimation->num <= SB_MAX_FACTOR &&
            decimation->den * options->bank.size <= SB_MAX_TAPS) ||
           sb_refuse(err, "decimating by %s is past the limits at this size; use a simpler ratio",
                     sb_exact(*decimation).text);
}

static bool choose_shift(const sb_header *in, sb_ratio grid_offset, sb_ratio *shift,
                         sb_error *err) {
    sb_sideband sideband = in->bands[0].first.sideband;
    *shift = grid_offset.num ? sb_scale(grid_offset, sideband, 1) : sb_whole(0);
    for (size_t i = 0; shift->num && i < in->band_runs; i++)
        if (in->bands[i].first.sideband != sideband)
            return sb_fail(err,
                           "--grid-offset needs channels of one sideband; part them with pick");
    return true;
}

// The bins within half the coarse spacing of a coarse channel's centre, by rising sky frequency.
static bool choose_inner(const sb_header *in, sb_ospfb_plan *plan, sb_pool *pool, sb_error *err) {
    sb_ratio coarse = sb_key_ratio(in, "hint.spacing"),
             fine = sb_scale(in->rate, 1, (sb_wide)plan->size);
    if (coarse.num <= 0 || !in->is_complex)
        return sb_fail(err, "--inner needs the coarse channels of an earlier ospfb; leave it out, "
                            "or use --channel");
    sb_ratio count = sb_div(coarse, fine);
    if (sb_compare(coarse, in->rate) > 0 || !sb_is_whole(count)) {
        sb_ratio share = sb_div(coarse, in->rate);
        return sb_refuse(
            err,
            "--inner: %.6g fine channels span a coarse one, so they cannot tile the band; "
            "use a --size that is a multiple of %s, behind an oversampled ospfb",
            sb_to_double(count), sb_exact(sb_whole(share.den)).text);
    }
    int sideband = in->bands[0].first.sideband;
    sb_ratio edge = sb_sub(sb_scale(coarse, -1, 2), sb_scale(plan->shift, sideband, 1));
    sb_wide first = sb_ceil(sb_div(edge, fine));
    uint32_t *bins = sb_alloc(pool, (size_t)count.num, sizeof *bins, err);
    for (sb_wide i = 0; bins && i < count.num; i++)
        bins[i] = (uint32_t)sb_mod(sideband * (first + i), (int64_t)plan->size);
    plan->bins = (sb_list){bins, (size_t)count.num};
    return bins;
}

static bool choose_bins(const sb_header *in, const sb_ospfb_options *options, sb_ospfb_plan *plan,
                        sb_pool *pool, sb_error *err) {
    size_t size = plan->size;
    if (options->inner)
        return choose_inner(in, plan, pool, err) &&
               sb_check_bin_count(in, size, plan->bins.count, err);
    plan->bins = options->channels;
    size_t count = in->is_complex ? size : sb_real_bins(size, options->nyquist || plan->bins.count);
    if (!sb_check_bin_count(in, size, plan->bins.count ? plan->bins.count : count, err))
        return false;
    if (plan->bins.count)
        return sb_check_list(plan->bins, count, "channel", err) || sb_within(err, "--channel");
    return sb_list_bins(SB_NATURAL, size, count, &plan->bins, pool, err);
}

bool sb_plan_ospfb(sb_chain *chain, const sb_ospfb_options *options, int coeff_bits,
                   sb_ospfb_plan *plan, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    *plan =
        (sb_ospfb_plan){.size = (size_t)options->bank.size, .phase = options->phase, .source = *in};
    return sb_need_voltages(in, err) && choose_decimation(options, &plan->decimation, err) &&
           choose_shift(in, options->grid_offset, &plan->shift, err) &&
           choose_bins(in, options, plan, chain->pool, err) &&
           (plan->taps = sb_make_prototype(chain, &options->bank, plan->decimation, coeff_bits,
                                           &plan->passband, err));
}

bool sb_ospfb_shape(sb_stage *stage, const sb_ospfb_plan *plan, sb_error *err) {
    const sb_header *in = &stage->in;
    sb_header *out = &stage->out;
    sb_geometry geometry = {(int64_t)plan->decimation.den, (int64_t)plan->decimation.num,
                            plan->phase, (int64_t)plan->taps->count};
    sb_ratio spacing = sb_scale(in->rate, 1, (sb_wide)plan->size);
    out->channels = in->channels * plan->bins.count;
    out->is_complex = true;
    if (!sb_stage_set_geometry(stage, geometry, err) ||
        !sb_label_bins(in, plan->size, plan->bins, out, stage->pool, err))
        return false;
    sb_explain(stage->log, "channels are %s apart, oversampled by %s, and clean to %s either side",
               sb_hertz(spacing).text, sb_exact(sb_div(out->rate, spacing)).text,
               sb_hertz(plan->passband).text);
    sb_explain(stage->log, "delay %s; %.4g multiplications per input sample, before the transform",
               sb_seconds(sb_sub(in->offset, out->offset)).text,
               (double)geometry.length / (double)geometry.down);
    return sb_set_key(out, "hint.spacing", sb_exact(spacing).text, stage->pool, err) &&
           sb_set_key(out, "hint.passband", sb_exact(plan->passband).text, stage->pool, err) &&
           (sb_compare(out->rate, spacing) <= 0 || sb_record_analysis(out, plan, stage->pool, err));
}

bool sb_ospfb_phases(const sb_stage *stage, const sb_ospfb_plan *plan, const sb_phase **phases,
                     sb_error *err) {
    const sb_header *in = &stage->in;
    sb_ratio turns = sb_scale(sb_mul(in->offset, in->rate), -1, (sb_wide)plan->size); // for bin 1
    *phases = NULL;
    if (sb_is_whole(turns))
        return true;
    if (!sb_has_value(turns))
        return sb_fail(
            err,
            "the channels' phases need more than 37 digits to be exact; use a rounder start time");
    sb_phase *table = sb_alloc(stage->pool, stage->out.channels, sizeof *table, err),
             unit = sb_phase_of(turns);
    *phases = table;
    for (size_t channel = 0; table && channel < in->channels; channel++) {
        int64_t lowest;
        if (!sb_lowest_bin(in, channel, plan->size, &lowest, err))
            return false;
        for (size_t j = 0; j < plan->bins.count; j++)
            *table++ =
                unit * (sb_phase)(sb_wide)sb_signed_bin(plan->bins.items[j], plan->size, lowest);
    }
    return table;
}
