#include "stream/band.h"

static sb_band moved(sb_band band, sb_ratio step, size_t times) {
    sb_ratio distance = sb_scale(step, (sb_wide)times, 1);
    return (sb_band){sb_add(band.frequency, distance), sb_add(band.low_edge, distance),
                     band.sideband};
}

sb_band sb_band_of(const sb_header *header, size_t channel) {
    size_t size = header->spectrum.size;
    if (size && header->spectrum.order == SB_BITREV)
        channel = channel / size * size + sb_bit_reverse(channel % size, size);
    size_t low = 0, high = header->band_runs;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(header->bands[middle].channel <= channel ? &low : &high) = middle;
    }
    const sb_band_run *run = &header->bands[low];
    return moved(run->first, run->step, channel - run->channel);
}

bool sb_same_band(sb_band a, sb_band b) {
    return sb_equal(a.frequency, b.frequency) && sb_equal(a.low_edge, b.low_edge) &&
           a.sideband == b.sideband;
}

sb_ratio sb_band_width(const sb_header *header) {
    if (header->detected && sb_has_value(header->width))
        return header->width;
    return sb_scale(header->rate, 1, header->is_complex ? 1 : 2);
}

double sb_channel_centre(const sb_header *header, size_t channel) {
    return sb_to_double(sb_band_of(header, channel).low_edge) +
           sb_to_double(sb_band_width(header)) / 2;
}

sb_band sb_usual_band(const sb_header *header, sb_ratio frequency, sb_sideband sideband) {
    sb_ratio width = sb_band_width(header);
    int halves_below = header->is_complex || header->detected ? 1 : sideband == SB_LOWER ? 2 : 0;
    return (sb_band){frequency, sb_sub(frequency, sb_scale(width, halves_below, 2)), sideband};
}

sb_ratio sb_sky_frequency(sb_band band, sb_ratio baseband) {
    return sb_add(band.frequency, sb_scale(baseband, band.sideband, 1));
}

sb_ratio sb_baseband_frequency(sb_band band, sb_ratio sky) {
    return sb_scale(sb_sub(sky, band.frequency), band.sideband, 1);
}

sb_ratio sb_lowest_baseband(const sb_header *header, sb_band band) {
    sb_ratio high_edge = sb_add(band.low_edge, sb_band_width(header));
    return sb_baseband_frequency(band, band.sideband == SB_UPPER ? band.low_edge : high_edge);
}

sb_ratio sb_alias_in_band(const sb_header *header, sb_band band, sb_ratio baseband) {
    if (!header->is_complex)
        return baseband;
    sb_ratio lowest = sb_lowest_baseband(header, band);
    return sb_add(lowest, sb_wrap(sb_sub(baseband, lowest), header->rate));
}

static bool joins(sb_band_run *last, sb_band_run run) {
    sb_ratio step =
        last->count > 1 ? last->step : sb_sub(run.first.frequency, last->first.frequency);
    sb_band next = moved(last->first, step, last->count);
    if (!sb_same_band(next, run.first) || (run.count > 1 && !sb_equal(step, run.step)))
        return false;
    last->step = step;
    last->count += run.count;
    return true;
}

void sb_bands_add_run(sb_band_list *list, sb_band first, size_t count, sb_ratio step) {
    sb_band_run run = {list->channels, count, first, count > 1 ? step : sb_whole(0)};
    sb_band_run *runs = list->runs.data;
    size_t held = list->runs.size / sizeof run;
    sb_error ignored;
    list->channels += count;
    if (count && !(held && joins(&runs[held - 1], run)))
        list->failed |= !sb_buffer_append(&list->runs, &run, sizeof run, &ignored);
}

void sb_bands_add(sb_band_list *list, sb_band band) {
    sb_bands_add_run(list, band, 1, sb_whole(0));
}

bool sb_bands_finish(sb_band_list *list, sb_header *header, sb_pool *pool, sb_error *err) {
    header->channels = list->channels;
    header->band_runs = list->runs.size / sizeof(sb_band_run);
    header->bands = sb_copy(pool, list->runs.data, list->runs.size, 1, err);
    header->spectrum = (sb_spectrum){0};
    bool ok = !list->failed || sb_fail(err, "out of memory for the table of channels; pick fewer");
    sb_buffer_free(&list->runs);
    *list = (sb_band_list){0};
    return ok && header->bands;
}

bool sb_set_bands(sb_header *header, sb_band first, sb_ratio step, sb_pool *pool, sb_error *err) {
    sb_band_list list = {0};
    sb_bands_add_run(&list, first, header->channels, step);
    return sb_bands_finish(&list, header, pool, err);
}
