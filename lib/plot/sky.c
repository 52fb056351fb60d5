#include "plot/sky.h"

#include "stream/band.h"

// The least step from one channel to the next, which for oversampled ones is under their width.
static double pitch_of(const double *centres, size_t count, double width) {
    double pitch = width;
    for (size_t i = 1; i < count; i++)
        if (centres[i] != centres[i - 1])
            pitch = fmin(pitch, fabs(centres[i] - centres[i - 1]));
    return pitch;
}

// Turns the span of each column's centres into edges: midway to a neighbour that it reaches, or
// else the edge of the band. Holes under `slack` are closed.
static void find_edges(sb_sky *sky, double width, double slack) {
    double low = sky->edges[0].low - width / 2;
    for (size_t i = 0; i < sky->columns; i++) {
        double last = sky->edges[i].high;
        double next = i + 1 < sky->columns ? sky->edges[i + 1].low : INFINITY;
        bool touches = next - last < width + slack;
        sky->edges[i] = (sb_range){low, touches ? (last + next) / 2 : last + width / 2};
        low = touches ? sky->edges[i].high : next - width / 2;
    }
    sky->extent = (sb_range){sky->edges[0].low, sky->edges[sky->columns - 1].high};
}

// Numbers only the cells of the grid that hold a channel.
static bool drop_empty_columns(sb_sky *sky, size_t cells, size_t channels, sb_pool *pool,
                               sb_error *err) {
    uint32_t *renumbered = sb_alloc(pool, cells, sizeof *renumbered, err);
    if (!renumbered)
        return false;
    for (size_t i = 0; i < cells; i++)
        if (!isnan(sky->edges[i].low)) {
            renumbered[i] = (uint32_t)sky->columns;
            sky->edges[sky->columns++] = sky->edges[i];
        }
    for (size_t c = 0; c < channels; c++)
        if (sky->column_of[c] != SB_NO_COLUMN)
            sky->column_of[c] = renumbered[sky->column_of[c]];
    return true;
}

bool sb_sky_init(sb_sky *sky, const sb_header *header, sb_range range, size_t most_columns,
                 sb_pool *pool, sb_error *err) {
    size_t channels = header->channels;
    *sky = (sb_sky){.centres = sb_alloc(pool, channels, sizeof *sky->centres, err),
                    .column_of = sb_alloc(pool, channels, sizeof *sky->column_of, err),
                    .edges = sb_alloc(pool, most_columns, sizeof *sky->edges, err),
                    .extent = SB_OPEN_RANGE};
    if (!sky->centres || !sky->column_of || !sky->edges)
        return false;
    double width = sb_to_double(sb_band_width(header));
    sb_range wanted = {range.low - width, range.high + width}, span = SB_OPEN_RANGE;
    for (size_t c = 0; c < channels; c++) {
        sky->centres[c] = sb_channel_centre(header, c);
        if (!sb_range_excludes(wanted, sky->centres[c]))
            sb_range_include(&span, sky->centres[c]);
    }

    // An even grid whose cells each take the same number of evenly spaced channels.
    double pitch = pitch_of(sky->centres, channels, width);
    double fold = ceil((round((span.high - span.low) / pitch) + 1) / (double)most_columns);
    sky->folded = fold > 1;
    for (size_t i = 0; i < most_columns; i++)
        sky->edges[i] = SB_OPEN_RANGE;
    for (size_t c = 0; c < channels; c++) {
        sky->column_of[c] = SB_NO_COLUMN;
        if (!isfinite(sky->centres[c]) || sb_range_excludes(wanted, sky->centres[c]))
            continue;
        double cell = ((sky->centres[c] - span.low) / pitch + 0.5) / fold;
        sky->column_of[c] = (uint32_t)fmin(cell, (double)most_columns - 1);
        sb_range_include(&sky->edges[sky->column_of[c]], sky->centres[c]);
    }
    if (!drop_empty_columns(sky, most_columns, channels, pool, err))
        return false;
    if (sky->columns)
        find_edges(sky, width, pitch * (fold - 0.9));
    return true;
}
