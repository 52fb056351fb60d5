#include "format/axes.h"

#include "base/number.h"
#include "base/utc.h"
#include "stream/band.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { SECONDS_A_DAY = 86400 };

sb_ratio sb_simplest(double value) {
    sb_ratio decimal = sb_from_double(value), rest = decimal;
    if (strtod(sb_format("%.12g", value).text, NULL) == value || sb_is_whole(decimal))
        return decimal;
    // The convergents of the continued fraction. None has larger parts than the decimal itself.
    sb_ratio older = {0, 1}, newer = {1, 0};
    while (sb_has_value(rest)) {
        sb_wide term = sb_floor(rest);
        sb_ratio next = {term * newer.num + older.num, term * newer.den + older.den};
        if (fabs(sb_to_double(next) - value) <= 2 * DBL_EPSILON * fabs(value))
            return next;
        older = newer;
        newer = next;
        rest = sb_div(sb_whole(1), sb_sub(rest, sb_whole(term)));
    }
    return decimal;
}

sb_ratio sb_round_ratio(sb_ratio value, int64_t parts) {
    sb_ratio whole = sb_whole(sb_floor(value));
    double fraction = sb_to_double(sb_sub(value, whole));
    return isnan(fraction) ? (sb_ratio){0, 0}
                           : sb_add(whole, sb_fraction(llrint(fraction * (double)parts), parts));
}

bool sb_choose_rate(sb_header *header, sb_ratio stated, sb_ratio given, const char *key,
                    sb_error *err) {
    header->rate = sb_has_value(given) ? given : stated;
    return (sb_has_value(header->rate) && header->rate.num > 0) ||
           sb_fail(err, "the file's %s is missing or not above 0; give --rate", key);
}

sb_ratio sb_unround_rate(sb_ratio rate, sb_ratio spacing, bool is_complex) {
    sb_ratio critical = sb_scale(spacing, (spacing.num < 0 ? -1 : 1) * (is_complex ? 1 : 2), 1);
    bool agrees = fabs(sb_to_double(critical) / sb_to_double(rate) - 1) < 5e-6;
    return agrees && critical.den < rate.den ? critical : rate;
}

bool sb_are_alike(const sb_header *a, const sb_header *b) {
    for (int i = 0; a->has_levels && i < 1 << a->bits; i++)
        if (a->levels[i] != b->levels[i])
            return false;
    return a->inputs == b->inputs && a->channels == b->channels && a->is_complex == b->is_complex &&
           a->detected == b->detected && sb_equal(a->rate, b->rate) && a->bits == b->bits &&
           a->scale == b->scale && a->bias == b->bias && a->has_blank == b->has_blank &&
           a->has_levels == b->has_levels;
}

sb_ratio sb_from_mjd(sb_ratio mjd) {
    return sb_scale(sb_sub(mjd, sb_whole(SB_UNIX_MJD)), SECONDS_A_DAY, 1);
}

sb_ratio sb_to_mjd(sb_ratio time) {
    return sb_add(sb_scale(time, 1, SECONDS_A_DAY), sb_whole(SB_UNIX_MJD));
}

sb_ratio sb_utc_of_step(const sb_header *header, int64_t index) {
    return sb_utc_after(header->epoch, sb_time_at(header, sb_whole(index)));
}

sb_ratio sb_step_at_utc(const sb_header *header, sb_ratio time) {
    return sb_index_at(header, sb_utc_elapsed(header->epoch, time));
}

bool sb_check_start(sb_ratio time, sb_error *err) {
    return (sb_has_value(time) && sb_floor(time) >= SB_MIN_EPOCH &&
            sb_floor(time) <= SB_MAX_EPOCH) ||
           sb_fail(
               err,
               "the start time is no date in the years 1 to 9999; set it with sb-import --start");
}

sb_grid sb_grid_across(sb_ratio centre, sb_ratio width, size_t channels) {
    sb_ratio spacing = sb_scale(width, 1, (sb_wide)channels);
    return (sb_grid){sb_sub(centre, sb_scale(spacing, (sb_wide)channels - 1, 2)), spacing};
}

sb_ratio sb_grid_centre(sb_grid grid, size_t channels) {
    return sb_add(grid.first, sb_scale(grid.spacing, (sb_wide)channels - 1, 2));
}

bool sb_set_grid(sb_header *header, sb_grid grid, sb_pool *pool, sb_error *err) {
    sb_sideband sideband = grid.spacing.num < 0 ? SB_LOWER : SB_UPPER;
    if (header->detected)
        header->width = sb_scale(grid.spacing, sideband, 1);
    sb_ratio half = sb_scale(sb_band_width(header), 1, 2);
    sb_band band = {grid.first, sb_sub(grid.first, half), sideband};
    if (!header->detected && !header->is_complex)
        band.frequency = sb_sub(grid.first, sb_scale(half, sideband, 1));
    return sb_set_bands(header, band, grid.spacing, pool, err);
}

static sb_ratio centre_of(const sb_header *header, size_t channel) {
    sb_band band = sb_band_of(header, channel);
    return header->is_complex && !header->detected
               ? band.frequency
               : sb_add(band.low_edge, sb_scale(sb_band_width(header), 1, 2));
}

static sb_grid grid_between_ends(const sb_header *header, sb_sideband direction) {
    sb_ratio first = centre_of(header, 0), last = first;
    for (size_t c = 1; c < header->channels; c++) {
        sb_ratio centre = centre_of(header, c);
        first = direction * sb_compare(centre, first) < 0 ? centre : first;
        last = direction * sb_compare(centre, last) > 0 ? centre : last;
    }
    if (header->channels == 1)
        return (sb_grid){first, sb_scale(sb_band_width(header), direction, 1)};
    return (sb_grid){first, sb_scale(sb_sub(last, first), 1, (sb_wide)header->channels - 1)};
}

bool sb_find_grid(const sb_header *header, sb_sideband direction, sb_grid *grid,
                  const size_t **order, sb_pool *pool, sb_error *err) {
    *grid = grid_between_ends(header, direction);
    *order = NULL;
    size_t *channel_at = sb_alloc(pool, header->channels, sizeof *channel_at, err);
    bool *taken = channel_at ? sb_alloc(pool, header->channels, sizeof *taken, err) : NULL;
    for (size_t c = 0; taken && c < header->channels; c++) {
        sb_ratio point = sb_div(sb_sub(centre_of(header, c), grid->first), grid->spacing);
        if (!sb_is_whole(point) || point.num < 0 || point.num >= (sb_wide)header->channels ||
            taken[point.num])
            return sb_fail(err,
                           "this format needs evenly spaced channels, and channel %zu at %s breaks "
                           "the pattern; choose some with pick --channel",
                           c, sb_hertz(centre_of(header, c)).text);
        taken[point.num] = true;
        channel_at[point.num] = c;
        if (point.num != (sb_wide)c)
            *order = channel_at;
    }
    return taken;
}

sb_ratio sb_band_offset(const sb_header *header, size_t channel) {
    sb_band band = sb_band_of(header, channel);
    if (!header->is_complex || header->detected)
        return sb_whole(0);
    return sb_sub(band.low_edge, sb_usual_band(header, band.frequency, band.sideband).low_edge);
}

void sb_note_flattening(const sb_header *header, const sb_log *log) {
    if (header->channels > 1)
        sb_note(log,
                "the %zu channels are stored as more inputs, and only the first frequency is kept",
                header->channels);
}

bool sb_set_usual_bands(sb_header *header, sb_ratio frequency, sb_pool *pool, sb_error *err) {
    return sb_set_bands(header, sb_usual_band(header, frequency, SB_UPPER), sb_band_width(header),
                        pool, err);
}

bool sb_finish_header(sb_header *header, sb_pool *pool, sb_error *err) {
    return (header->band_runs || sb_set_usual_bands(header, sb_whole(0), pool, err)) &&
           sb_header_check(header, err);
}
