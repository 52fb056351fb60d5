// A channel's place is worked out from its frequency, since channels may have been picked.
#include "stage/synth_private.h"

#include "base/limits.h"
#include "stage/bins.h"

#include <string.h>

// How many spacings a channel lies from a band's 0 Hz. False if it is off that grid.
static bool find_bin(sb_band channel, sb_band band, sb_ratio spacing, int64_t *bin) {
    sb_ratio bins = sb_div(sb_baseband_frequency(band, channel.frequency), spacing);
    *bin = (int64_t)bins.num;
    return channel.sideband == band.sideband && sb_is_whole(bins) && bins.num <= SB_MAX_INDEX / 2 &&
           bins.num >= -SB_MAX_INDEX / 2;
}

// The band that the analysis cut into a group of channels. Where it read several, the group has to
// begin with its bin 0.
static bool find_source(const sb_analysis *a, sb_band first_channel, sb_band *source) {
    *source = a->bands[0].first;
    if (a->band_runs == 1 && a->bands[0].count == 1)
        return true;
    sb_ratio frequency = sb_sky_frequency(first_channel, sb_scale(a->shift, -1, 1));
    for (const sb_band_run *run = a->bands; run < a->bands + a->band_runs; run++) {
        sb_ratio distance = sb_sub(frequency, run->first.frequency);
        sb_ratio place = distance.num ? sb_div(distance, run->step) : distance;
        *source = (sb_band){frequency, sb_add(run->first.low_edge, distance), run->first.sideband};
        if (sb_is_whole(place) && place.num >= 0 && place.num < (sb_wide)run->count &&
            source->sideband == first_channel.sideband)
            return true;
    }
    return false;
}

static bool is_in_band(sb_band channel, sb_band band, sb_ratio width) {
    return sb_compare(channel.frequency, band.low_edge) >= 0 &&
           sb_compare(channel.frequency, sb_add(band.low_edge, width)) <= 0;
}

// Whether each `count` channels are bins 0 to count - 1 of one band that the analysis read.
static bool take_whole(const sb_header *in, const sb_analysis *a, size_t count, bool *seen,
                       sb_synth_layout *layout) {
    sb_ratio rate = sb_scale(a->spacing, (sb_wide)a->size, 1);
    if (!count || in->channels % count)
        return false;
    layout->count = count;
    layout->groups = in->channels / count;
    for (size_t group = 0, c = 0; group < layout->groups; group++) {
        sb_band *band = &layout->bands[group];
        if (!find_source(a, sb_band_of(in, c), band))
            return false;
        band->frequency = sb_sky_frequency(*band, a->shift);
        memset(seen, 0, count);
        for (; c < (group + 1) * count; c++) {
            sb_band channel = sb_band_of(in, c);
            if (!find_bin(channel, *band, a->spacing, &layout->bins[c]) ||
                !(a->from_real || is_in_band(channel, *band, rate)))
                return false;
            size_t bin = (size_t)sb_mod(layout->bins[c], (int64_t)a->size);
            if (bin >= count || seen[bin])
                return false;
            seen[bin] = true;
        }
    }
    return true;
}

// A real signal is twice the real part of its upper half. So a channel counts twice, unless its
// mirror image is a channel too.
static bool weigh_mirrors(const sb_chain *chain, const sb_analysis *a, sb_synth_layout *layout,
                          sb_error *err) {
    sb_ratio offset = sb_div(a->shift, a->spacing), twice = sb_scale(offset, 2, 1);
    size_t lost = 0;
    if (!(layout->weights = sb_alloc(chain->pool, a->size, sizeof *layout->weights, err)))
        return false;
    for (size_t bin = 0; bin < a->size; bin++) {
        int64_t size = (int64_t)a->size, below = sb_mod(sb_floor(offset), size) + (int64_t)bin;
        bool mirrored = sb_is_whole(twice) ? sb_mod(-twice.num % size - (int64_t)bin, size) <
                                                 (int64_t)layout->count
                                           : 2 * (below % size) >= size;
        layout->weights[bin] = !mirrored ? 2 : sb_is_whole(twice) ? 1 : 0;
        lost += bin >= layout->count && !mirrored;
    }
    if (!sb_is_whole(twice))
        sb_note(chain->log,
                "the channels of this real input do not meet their mirror images, so what lies "
                "near or outside the end channels is spoilt; a --grid-offset of %s avoids that",
                sb_hertz(sb_scale(a->spacing, 1, 2)).text);
    else if (lost && a->shift.num)
        sb_note(chain->log, "the grid offset left the band's end without channels, so it is lost");
    else if (lost)
        sb_note(chain->log,
                "channel %zu is missing, so the top %s of the band is spoilt; keep it with "
                "`ospfb --nyquist`",
                layout->count, sb_hertz(sb_scale(a->spacing, a->size % 2 ? 3 : 2, 2)).text);
    return true;
}

static bool take_run(const sb_header *in, sb_ratio spacing, bool *seen, sb_synth_layout *layout,
                     sb_error *err) {
    sb_band band = sb_band_of(in, 0);
    int64_t lowest = 0, count = (int64_t)in->channels;
    for (size_t c = 0; c < in->channels; c++) {
        if (!find_bin(sb_band_of(in, c), band, spacing, &layout->bins[c]))
            return sb_fail(err,
                           "channels 0 and %zu are not on one grid; pick all the channels of each "
                           "band, or one run of neighbours",
                           c);
        lowest = SB_MIN(lowest, layout->bins[c]);
    }
    memset(seen, 0, in->channels);
    for (size_t c = 0; c < in->channels; c++) {
        int64_t place = layout->bins[c] - lowest;
        if (place >= count || seen[place])
            return sb_fail(err,
                           "channel %zu, at %s, %s; pick one run of neighbouring frequencies, and "
                           "blank any that are unwanted with `pick --zero`",
                           c, sb_hertz(sb_band_of(in, c).frequency).text,
                           place < count ? "comes twice" : "lies beyond a missing one");
        seen[place] = true;
        layout->bins[c] = place - count / 2;
    }
    // The middle of an even number of channels is half a spacing below bin 0.
    layout->shift = sb_scale(spacing, 1 - count % 2, 2);
    band.frequency = sb_sky_frequency(band, sb_scale(spacing, lowest + count / 2, 1));
    band.low_edge = sb_sub(sb_sky_frequency(band, sb_scale(layout->shift, -1, 1)),
                           sb_scale(spacing, (sb_wide)layout->size, 2));
    layout->bands[0] = band;
    layout->groups = 1;
    layout->count = in->channels;
    return true;
}

bool sb_lay_out_synth(const sb_chain *chain, const sb_analysis *a, size_t size,
                      sb_synth_layout *layout, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    size_t most = a->from_real ? sb_real_bins(a->size, true) : a->size;
    bool *seen = sb_alloc(chain->pool, in->channels, sizeof *seen, err);
    *layout = (sb_synth_layout){.size = a->size, .shift = a->shift};
    if (!seen || !(layout->bins = sb_alloc(chain->pool, in->channels, sizeof *layout->bins, err)) ||
        !(layout->bands = sb_alloc(chain->pool, in->channels / SB_MAX(most - 1, 1) + 1,
                                   sizeof *layout->bands, err)))
        return false;
    layout->is_whole = take_whole(in, a, most, seen, layout) ||
                       (a->from_real && take_whole(in, a, most - 1, seen, layout));
    layout->is_real = layout->is_whole && a->from_real;
    if (layout->is_whole && size && size != a->size)
        return sb_refuse(err,
                         "--size %zu is for a run of channels, and these are the whole band "
                         "of `ospfb --size %zu`; leave it out",
                         size, a->size);
    if (layout->is_whole)
        return !layout->is_real || weigh_mirrors(chain, a, layout, err);
    layout->size = size ? size : in->channels;
    if (layout->size < in->channels)
        return sb_refuse(err, "--size %zu cannot hold %zu channels; use %zu or more", size,
                         in->channels, in->channels);
    return take_run(in, a->spacing, seen, layout, err);
}
