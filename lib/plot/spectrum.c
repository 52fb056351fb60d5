// The mean of each channel, against sky frequency.
#include "plot/gatherer.h"

#include "plot/sky.h"

enum { MOST_COLUMNS = 4096 };

typedef struct {
    sb_gatherer base;
    sb_sky sky;
    double *sums, *counts; // [input][channel][part]
} spectrum;

static void add(sb_gatherer *gatherer, uint64_t step, size_t count, const float *values) {
    (void)step;
    const sb_view *view = &gatherer->view;
    double *restrict sums = ((spectrum *)gatherer)->sums;
    double *restrict counts = ((spectrum *)gatherer)->counts;
    size_t shown = view->inputs * view->header->channels * sb_view_parts(view);
    for (size_t stride = sb_step_numbers(view->header); count--; values += stride)
        for (size_t i = 0; i < shown; i++)
            if (isfinite(values[i])) {
                sums[i] += values[i];
                counts[i]++;
            }
}

// Each column spans its channels' levels, and stands at the frequency of the strongest.
static void fold_channels(const spectrum *s, size_t input, sb_point *columns) {
    const sb_view *view = &s->base.view;
    size_t channels = view->header->channels, parts = sb_view_parts(view);
    for (size_t i = 0; i < s->sky.columns; i++)
        columns[i] = (sb_point){s->sky.edges[i].low, NAN, NAN};
    for (size_t c = 0; c < channels; c++) {
        size_t real = (input * channels + c) * parts, imaginary = real + parts - 1;
        if (s->sky.column_of[c] == SB_NO_COLUMN || !s->counts[real] || !s->counts[imaginary])
            continue;
        double level = sb_view_level(view, s->sums[real] / s->counts[real],
                                     s->sums[imaginary] / s->counts[imaginary]);
        sb_point *column = &columns[s->sky.column_of[c]];
        if (!(fabs(level) <= fmax(fabs(column->low), fabs(column->high))))
            *column = s->sky.folded ? (sb_point){s->sky.centres[c], column->low, column->high}
                                    : (sb_point){s->sky.centres[c], level, level};
        if (s->sky.folded)
            *column = (sb_point){column->x, fmin(column->low, level), fmax(column->high, level)};
    }
}

static bool draw(const sb_gatherer *gatherer, sb_figure *figure, sb_pool *pool, sb_error *err) {
    const spectrum *s = (const spectrum *)gatherer;
    const sb_range *edges = s->sky.edges;
    for (size_t input = 0; input < gatherer->view.inputs; input++) {
        sb_trace trace = {.points = sb_alloc(pool, 2 * s->sky.columns, sizeof(sb_point), err),
                          .extent = s->sky.extent,
                          .facets[SB_BY_INPUT].number = input};
        if (!trace.points)
            return false;
        // The columns start in the upper half, and move down as breaks are put between them.
        sb_point *columns = trace.points + s->sky.columns;
        fold_channels(s, input, columns);
        for (size_t i = 0; i < s->sky.columns; i++) {
            if (i && edges[i].low != edges[i - 1].high)
                trace.points[trace.count++] = (sb_point){edges[i].low, NAN, NAN};
            trace.points[trace.count++] = columns[i];
        }
        if (!sb_buffer_append(&figure->traces, &trace, sizeof trace, err))
            return false;
    }
    return true;
}

sb_gatherer *sb_gather_spectrum(const sb_view *view, sb_pool *pool, sb_error *err) {
    spectrum *s = sb_alloc(pool, 1, sizeof *s, err);
    if (!s || !sb_sky_init(&s->sky, view->header, view->across, MOST_COLUMNS, pool, err))
        return NULL;
    size_t numbers = view->inputs * view->header->channels * sb_view_parts(view);
    s->base = (sb_gatherer){add, draw, *view};
    s->sums = sb_alloc(pool, numbers, sizeof *s->sums, err);
    s->counts = sb_alloc(pool, numbers, sizeof *s->counts, err);
    return s->sums && s->counts ? &s->base : NULL;
}
