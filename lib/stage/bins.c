#include "stage/bins.h"

#include "base/limits.h"

size_t sb_bin_at(sb_order order, size_t size, size_t position) {
    return order == SB_BITREV     ? sb_bit_reverse(position, size)
           : order == SB_CENTERED ? (position + (size + 1) / 2) % size
                                  : position;
}

size_t sb_position_of_bin(sb_order order, size_t size, size_t bin) {
    return order == SB_CENTERED ? (bin + size / 2) % size : sb_bin_at(order, size, bin);
}

size_t sb_real_bins(size_t size, bool nyquist) {
    return size / 2 + nyquist;
}

bool sb_list_bins(sb_order order, size_t size, size_t count, sb_list *bins, sb_pool *pool,
                  sb_error *err) {
    uint32_t *items = sb_alloc(pool, count, sizeof *items, err);
    for (size_t i = 0; items && i < count; i++)
        items[i] = (uint32_t)sb_bin_at(order, size, i);
    *bins = (sb_list){items, count};
    return items;
}

bool sb_lowest_bin(const sb_header *in, size_t channel, size_t size, int64_t *lowest,
                   sb_error *err) {
    *lowest = 0;
    if (!in->is_complex)
        return true;
    sb_ratio edge = sb_lowest_baseband(in, sb_band_of(in, channel));
    sb_ratio bins = sb_scale(sb_div(edge, in->rate), (sb_wide)size, 1);
    if (!sb_has_value(bins) || sb_ceil(bins) < -SB_MAX_INDEX || sb_ceil(bins) > SB_MAX_INDEX)
        return sb_fail(err,
                       "channel %zu's band lies too far from its frequency; set --low-edge nearer",
                       channel);
    *lowest = (int64_t)sb_ceil(bins);
    return true;
}

static void label_channel(const sb_header *out, sb_band band, sb_ratio spacing, size_t size,
                          sb_list bins, int64_t lowest, sb_band_list *list) {
    for (size_t start = 0, end; start < bins.count; start = end) {
        int64_t first = sb_signed_bin(bins.items[start], size, lowest);
        for (end = start + 1; end < bins.count; end++)
            if (sb_signed_bin(bins.items[end], size, lowest) != first + (int64_t)(end - start))
                break;
        sb_ratio frequency = sb_sky_frequency(band, sb_scale(spacing, first, 1));
        sb_bands_add_run(list, sb_usual_band(out, frequency, band.sideband), end - start,
                         sb_scale(spacing, band.sideband, 1));
    }
}

bool sb_label_bins(const sb_header *in, size_t size, sb_list bins, sb_header *out, sb_pool *pool,
                   sb_error *err) {
    sb_ratio spacing = sb_scale(in->rate, 1, (sb_wide)size);
    sb_band_list list = {0};
    bool ok = true;
    for (size_t channel = 0; ok && channel < in->channels; channel++) {
        int64_t lowest;
        ok = sb_lowest_bin(in, channel, size, &lowest, err);
        label_channel(out, sb_band_of(in, channel), spacing, size, bins, lowest, &list);
    }
    return sb_bands_finish(&list, out, pool, err) && ok;
}

bool sb_check_bin_count(const sb_header *in, size_t size, size_t bins, sb_error *err) {
    if (!bins)
        return sb_refuse(err, "--size %zu gives no channel from real data; add --nyquist", size);
    if (in->channels * bins > SB_MAX_CHANNELS ||
        in->inputs * in->channels * size > 2 * (size_t)SB_MAX_LANES)
        return sb_refuse(err,
                         "--size %zu on %zu inputs x %zu channels is past the limit of %d channels "
                         "or %d in all; use a smaller size, or pick fewer first",
                         size, in->inputs, in->channels, SB_MAX_CHANNELS, SB_MAX_LANES);
    return true;
}
