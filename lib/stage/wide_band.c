#include "stage/wide_band.h"

#include "stage/analysis.h"
#include "stream/band.h"

static bool is_bin(const sb_analysis *a, const sb_wide_band *wide, sb_band channel) {
    sb_band source = a->bands->first;
    sb_ratio baseband = sb_baseband_frequency(source, channel.frequency);
    sb_ratio margin = a->from_real && a->shift.num ? a->spacing : sb_whole(0);
    return channel.sideband == source.sideband &&
           sb_is_whole(sb_div(sb_sub(baseband, a->shift), a->spacing)) &&
           sb_compare(sb_add(channel.frequency, margin), wide->low) >= 0 &&
           sb_compare(sb_sub(channel.frequency, margin), wide->high) <= 0;
}

bool sb_find_wide_band(const sb_header *in, sb_pool *pool, sb_wide_band *band) {
    sb_analysis a;
    sb_error unused;
    if (!sb_read_analysis(in, &a, pool, &unused) || a.band_runs != 1 || a.bands->count != 1)
        return false;
    sb_ratio rate = sb_scale(a.spacing, (sb_wide)a.size, 1), low = a.bands->first.low_edge;
    sb_ratio delay =
        sb_fraction((sb_wide)a.length - 1 - 2 * (sb_wide)a.phase, 2 * a.decimation.den);
    *band = (sb_wide_band){low, sb_add(low, sb_scale(rate, 1, a.from_real ? 2 : 1)), !a.from_real,
                           sb_add(in->offset, sb_div(delay, rate))};
    for (size_t c = 0; c < in->channels; c++)
        if (!is_bin(&a, band, sb_band_of(in, c)))
            return false;
    return true;
}
