#include "stage/dbbc.h"

#include "base/limits.h"
#include "design/spec.h"
#include "stage/fir.h"
#include "stage/tuning.h"
#include "stage/wide_band.h"

#include <math.h>

// The filter spans this many periods of the bandwidth, so its shape is the same for every one.
enum { SPAN = 32, MOST_TAPS = 1 << 20, MOST_DECIMATION = MOST_TAPS / SPAN };

// The taps run at q times the input rate, which is this many times the bandwidth.
static sb_ratio taps_per_period(const sb_header *in, const sb_conversion *conversion) {
    sb_ratio decimation = sb_conversion_decimation(in, conversion->bandwidth, conversion->form);
    return sb_scale(sb_div(in->rate, conversion->bandwidth), decimation.den, 1);
}

static sb_ratio whole_division_near(sb_ratio rate, sb_ratio bandwidth) {
    sb_wide nearest = sb_floor(sb_add(sb_div(rate, bandwidth), sb_fraction(1, 2)));
    return sb_scale(rate, 1, SB_MIN(SB_MAX(nearest, 2), MOST_DECIMATION));
}

static bool check_bandwidth(const sb_header *in, const sb_conversion *conversion, bool own_length,
                            sb_error *err) {
    sb_ratio bandwidth = conversion->bandwidth;
    sb_ratio widest = sb_scale(sb_coverage_of(in, 0).reach, 2, 1);
    if (sb_compare(bandwidth, widest) > 0) {
        sb_wide least = SB_MAX(sb_ceil(sb_div(in->rate, widest)), 2);
        return sb_refuse(err,
                         "a band of %s is wider than the %s that a channel passes; try "
                         "--bandwidth %s",
                         sb_hertz(bandwidth).text, sb_hertz(widest).text,
                         sb_exact(sb_scale(in->rate, 1, least)).text);
    }
    sb_ratio decimation = sb_conversion_decimation(in, bandwidth, conversion->form);
    if (sb_equal(decimation, sb_whole(1)) && conversion->form == SB_AS_COMPLEX)
        return sb_refuse(err,
                         "a band of %s is the whole input, which leaves nothing to filter; use "
                         "tune, or --bandwidth %s",
                         sb_hertz(bandwidth).text, sb_exact(sb_scale(in->rate, 1, 2)).text);
    sb_ratio factor = taps_per_period(in, conversion);
    if (!sb_has_value(factor) || factor.num > (own_length ? SB_MAX_FACTOR : MOST_DECIMATION))
        return sb_refuse(
            err,
            "a band of %s is %s of the rate, which needs over %d taps; the nearest "
            "that works is --bandwidth %s%s",
            sb_hertz(bandwidth).text, sb_exact(sb_div(bandwidth, in->rate)).text, MOST_TAPS,
            sb_exact(whole_division_near(in->rate, bandwidth)).text,
            sb_floor(sb_div(in->rate, bandwidth)) >= MOST_DECIMATION ? ", or put ospfb first" : "");
    return true;
}

// What a channel passes of the wide band, if that is known. Past its ends are only images.
static sb_coverage coverage_from(const sb_header *in, sb_band_source from,
                                 const sb_wide_band *wide) {
    sb_coverage own = sb_coverage_of(in, from.channel);
    if (!wide)
        return own;
    sb_ratio middle = sb_add(own.middle, from.alias);
    sb_ratio low = sb_sub(middle, own.reach), high = sb_add(middle, own.reach);
    low = sb_compare(low, wide->low) < 0 ? wide->low : low;
    high = sb_compare(high, wide->high) > 0 ? wide->high : high;
    return (sb_coverage){sb_scale(sb_add(low, high), 1, 2), sb_scale(sb_sub(high, low), 1, 2)};
}

static bool check_band(const sb_header *in, size_t channel, sb_coverage coverage, sb_ratio center,
                       sb_ratio bandwidth, sb_error *err) {
    sb_ratio distance = sb_sub(center, coverage.middle);
    int side = distance.num < 0 ? -1 : 1;
    sb_ratio room = sb_sub(coverage.reach, sb_scale(distance, side, 1));
    if (sb_compare(sb_scale(bandwidth, 1, 2), room) <= 0)
        return true;
    sb_ratio slack = sb_sub(coverage.reach, sb_scale(bandwidth, 1, 2));
    sb_text moved =
        sb_format("--center %s", sb_exact(sb_add(coverage.middle, sb_scale(slack, side, 1))).text);
    if (slack.num < 0)
        moved = sb_format("a --center farther from the band's end");
    sb_text narrower = {""};
    if (room.num > 0) {
        sb_wide least = sb_ceil(sb_div(in->rate, sb_scale(room, 2, 1)));
        if (least <= MOST_DECIMATION)
            narrower =
                sb_format(", or --bandwidth %s", sb_exact(sb_scale(in->rate, 1, least)).text);
    }
    return sb_refuse(
        err, "%s around %s does not fit %s, which passes %s to %s; try %s%s",
        sb_hertz(bandwidth).text, sb_hertz(center).text,
        in->channels > 1 ? sb_format("the nearest channel, %zu", channel).text : "the input",
        sb_hertz(sb_sub(coverage.middle, coverage.reach)).text,
        sb_hertz(sb_add(coverage.middle, coverage.reach)).text, moved.text, narrower.text);
}

static double miss(const sb_header *in, sb_band_source from, sb_ratio center) {
    return fabs(
        sb_to_double(sb_sub(sb_sub(center, from.alias), sb_coverage_of(in, from.channel).middle)));
}

// In a complex wide band, f and f + rate are one frequency but for a phase of rate * offset turns.
// So a band at one end may be nearest to the channel at the other.
static bool try_other_end(const sb_header *in, const sb_wide_band *wide, sb_ratios centers,
                          sb_band_source *sources, sb_pool *pool, sb_error *err) {
    sb_ratio rate = sb_sub(wide->high, wide->low), middle = sb_add(wide->low, sb_scale(rate, 1, 2));
    sb_ratio *others = sb_alloc(pool, centers.count, sizeof *others, err);
    for (size_t n = 0; others && n < centers.count; n++)
        others[n] =
            (sb_compare(centers.items[n], middle) > 0 ? sb_sub : sb_add)(centers.items[n], rate);
    const size_t *channels =
        others ? sb_nearest_channels(in, (sb_ratios){others, centers.count}, pool, err) : NULL;
    for (size_t n = 0; channels && n < centers.count; n++) {
        sb_ratio alias = sb_sub(centers.items[n], others[n]);
        sb_band_source other = {
            channels[n], alias,
            sb_scale(sb_mul(alias, wide->offset), in->bands->first.sideband, 1)};
        if (miss(in, other, centers.items[n]) < miss(in, sources[n], centers.items[n]) &&
            coverage_from(in, other, wide).reach.num > 0)
            sources[n] = other;
    }
    return channels;
}

static bool find_sources(sb_chain *chain, sb_conversion *conversion, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    sb_ratios centers = conversion->centers;
    sb_wide_band found;
    const sb_wide_band *wide = sb_find_wide_band(in, chain->pool, &found) ? &found : NULL;
    const size_t *channels = sb_nearest_channels(in, centers, chain->pool, err);
    sb_band_source *sources =
        channels ? sb_alloc(chain->pool, centers.count, sizeof *sources, err) : NULL;
    for (size_t n = 0; sources && n < centers.count; n++)
        sources[n] = (sb_band_source){channels[n], sb_whole(0), sb_whole(0)};
    if (!sources ||
        (wide && wide->wraps && !try_other_end(in, wide, centers, sources, chain->pool, err)))
        return false;
    for (size_t n = 0; n < centers.count; n++) {
        if (!check_band(in, sources[n].channel, coverage_from(in, sources[n], wide),
                        centers.items[n], conversion->bandwidth, err))
            return false;
        sb_explain(chain->log, "channel %zu: %s around %s, from input channel %zu", n,
                   sb_hertz(conversion->bandwidth).text, sb_hertz(centers.items[n]).text,
                   sources[n].channel);
    }
    conversion->sources = sources;
    return true;
}

// The shapes of UniBoard's equiripple filter, and of UniBoard2's windowed sinc.
static sb_filter_needs needs_of(const sb_header *in, const sb_conversion *conversion,
                                sb_method method) {
    sb_ratio decimation = sb_conversion_decimation(in, conversion->bandwidth, conversion->form);
    sb_filter_needs needs = sb_lowpass_needs(in, decimation, conversion->integer);
    size_t factor = (size_t)taps_per_period(in, conversion).num;
    bool dolph = method == SB_METHOD_DOLPH;
    // Past the reach of Remez a window takes over, with as many more taps as it needs.
    needs.length = dolph || SPAN * factor <= SB_MAX_REMEZ_TAPS ? SPAN * factor : 0;
    needs.edge_unit = 1 / (double)factor;
    needs.pass = (dolph ? 0.43 : 0.44) * needs.edge_unit;
    needs.stop = (dolph ? 0.57 : 0.56) * needs.edge_unit;
    needs.ripple = dolph ? 0.015 : 0.036;
    needs.atten = dolph ? 72 : 82;
    return needs;
}

bool sb_add_dbbc(sb_chain *chain, const sb_dbbc_options *options, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    sb_conversion conversion = {.centers = options->centers,
                                .bandwidth = sb_has_value(options->bandwidth)
                                                 ? options->bandwidth
                                                 : sb_div(in->rate, options->decimation),
                                .form = options->form,
                                .integer = &options->integer};
    bool own_length = options->filter.file.count || options->filter.length;
    if (!sb_need_voltages(in, err) || !check_bandwidth(in, &conversion, own_length, err) ||
        !find_sources(chain, &conversion, err))
        return false;
    sb_filter_needs needs = needs_of(in, &conversion, options->filter.method);
    sb_filter_options filter = options->filter;
    if (options->taps)
        filter.length = options->taps * (int64_t)taps_per_period(in, &conversion).num;
    sb_guard_images(&needs, &filter);
    conversion.taps = sb_make_taps(&filter, &needs, NULL, chain->pool, chain->log, err);
    return conversion.taps && sb_add_converter(chain, &conversion, err);
}
