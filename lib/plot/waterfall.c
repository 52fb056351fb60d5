// Power against frequency and time. A column takes its strongest channel at each step, so that a
// narrow line survives, and a row takes the mean of its steps.
#include "plot/gatherer.h"

#include "plot/sky.h"
#include "plot/timeline.h"

enum { ROWS = 1024 };

typedef struct {
    double real, imaginary, count;
} total;

typedef struct {
    sb_gatherer base;
    sb_sky sky;
    sb_timeline timeline; // rows of total[input][column]
    float *strengths;     // [column], within one step
    const float **chosen; // [column]
} waterfall;

static void merge_totals(void *into, const void *from, size_t row_bytes) {
    total *a = into;
    const total *b = from;
    for (size_t i = 0; i < row_bytes / sizeof *a; i++)
        a[i] = (total){a[i].real + b[i].real, a[i].imaginary + b[i].imaginary,
                       a[i].count + b[i].count};
}

static void add_spectrum(waterfall *w, const float *values, total *totals) {
    size_t parts = sb_view_parts(&w->base.view), channels = w->base.view.header->channels;
    for (size_t i = 0; i < w->sky.columns; i++)
        w->strengths[i] = -1;
    for (size_t c = 0; c < channels; c++, values += parts) {
        uint32_t column = w->sky.column_of[c];
        float strength = parts == 1 ? fabsf(values[0]) : hypotf(values[0], values[1]);
        if (column != SB_NO_COLUMN && isfinite(strength) && strength > w->strengths[column]) {
            w->strengths[column] = strength;
            w->chosen[column] = values;
        }
    }
    for (size_t i = 0; i < w->sky.columns; i++)
        if (w->strengths[i] >= 0)
            totals[i] = (total){totals[i].real + w->chosen[i][0],
                                totals[i].imaginary + w->chosen[i][parts - 1], totals[i].count + 1};
}

static void add(sb_gatherer *gatherer, uint64_t step, size_t count, const float *values) {
    waterfall *w = (waterfall *)gatherer;
    const sb_view *view = &gatherer->view;
    size_t per_input = view->header->channels * sb_view_parts(view);
    for (size_t i = 0; i < count; i++, values += per_input * view->header->inputs) {
        total *row = sb_timeline_row(&w->timeline, step + i, &(size_t){1});
        for (size_t input = 0; input < view->inputs; input++)
            add_spectrum(w, values + input * per_input, row + input * w->sky.columns);
    }
}

static bool draw_input(const waterfall *w, sb_rows history, size_t input, sb_figure *figure,
                       sb_pool *pool, sb_error *err) {
    const sb_view *view = &w->base.view;
    size_t columns = w->sky.columns;
    sb_image image = {columns, history.count,
                      sb_copy(pool, w->sky.edges, columns, sizeof(sb_range), err), history.edges,
                      sb_alloc(pool, history.count * columns, sizeof(float), err)};
    if (!image.column_edges || !image.values)
        return false;
    for (size_t row = 0; row < history.count; row++) {
        const total *totals = (const total *)history.rows + (row * view->inputs + input) * columns;
        for (size_t i = 0; i < columns; i++) // with nothing counted, 0/0 marks the cell as missing
            image.values[row * columns + i] = (float)sb_view_level(
                view, totals[i].real / totals[i].count, totals[i].imaginary / totals[i].count);
    }
    sb_trace trace = {SB_IMAGE, .image = image, .extent = w->sky.extent,
                      .facets[SB_BY_INPUT].number = input};
    return sb_buffer_append(&figure->traces, &trace, sizeof trace, err);
}

static bool draw(const sb_gatherer *gatherer, sb_figure *figure, sb_pool *pool, sb_error *err) {
    const waterfall *w = (const waterfall *)gatherer;
    sb_pool scratch = {0};
    sb_rows history;
    bool ok = sb_timeline_read(&w->timeline, gatherer->view.rows, &history, &scratch, pool, err);
    for (size_t input = 0; ok && input < gatherer->view.inputs; input++)
        ok = draw_input(w, history, input, figure, pool, err);
    sb_pool_free(&scratch);
    return ok;
}

sb_gatherer *sb_gather_waterfall(const sb_view *view, sb_pool *pool, sb_error *err) {
    waterfall *w = sb_alloc(pool, 1, sizeof *w, err);
    if (!w || !sb_sky_init(&w->sky, view->header, view->across, view->columns, pool, err))
        return NULL;
    w->base = (sb_gatherer){add, draw, *view};
    w->strengths = sb_alloc(pool, w->sky.columns, sizeof *w->strengths, err);
    w->chosen = sb_alloc(pool, w->sky.columns, sizeof *w->chosen, err);
    size_t row_bytes = view->inputs * w->sky.columns * sizeof(total);
    bool ok =
        w->strengths && w->chosen &&
        sb_timeline_init(&w->timeline, &w->base.view, ROWS, row_bytes, merge_totals, pool, err);
    return ok ? &w->base : NULL;
}
