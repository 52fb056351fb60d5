#include "plot/timeline.h"

#include "base/stop.h"

#include <string.h>

static const double LIVE_SECONDS = 8;

bool sb_timeline_init(sb_timeline *timeline, const sb_view *view, size_t capacity, size_t row_bytes,
                      sb_row_merger *merge, sb_pool *pool, sb_error *err) {
    *timeline =
        (sb_timeline){view, merge, sb_alloc(pool, capacity, row_bytes, err), capacity, row_bytes};
    timeline->scroll_time = view->live ? sb_now() + LIVE_SECONDS : INFINITY;
    return timeline->rows;
}

static char *row_at(const sb_timeline *t, size_t row) {
    return t->rows + row * t->row_bytes;
}

static size_t rows_in_use(const sb_timeline *t) {
    return t->end > t->origin ? (size_t)((t->end - 1 - t->origin) >> t->shift) + 1 : 0;
}

static void fold(sb_timeline *t) {
    for (size_t row = 1, used = rows_in_use(t); row < used; row++) {
        t->merge(row_at(t, row / 2), row_at(t, row), t->row_bytes);
        memset(row_at(t, row), 0, t->row_bytes);
    }
    t->shift++;
}

// Drops rows until the given one is in the middle.
static void scroll(sb_timeline *t, uint64_t row) {
    uint64_t dropped = row - t->capacity / 2;
    size_t kept = dropped < t->capacity ? t->capacity - (size_t)dropped : 0;
    memmove(t->rows, row_at(t, t->capacity - kept), kept * t->row_bytes);
    memset(row_at(t, kept), 0, (t->capacity - kept) * t->row_bytes);
    t->origin += dropped << t->shift;
}

void *sb_timeline_row(sb_timeline *timeline, uint64_t step, size_t *count) {
    uint64_t row;
    while ((row = (step - timeline->origin) >> timeline->shift) >= timeline->capacity)
        if (sb_now() < timeline->scroll_time)
            fold(timeline);
        else
            scroll(timeline, row);
    *count = (size_t)SB_MIN(*count, timeline->origin + ((row + 1) << timeline->shift) - step);
    timeline->end = step + *count;
    return row_at(timeline, (size_t)row);
}

// When a step begins: half a period before its own time.
static double time_of_edge(const sb_timeline *t, uint64_t step) {
    return t->view->start + ((double)step - 0.5) * t->view->period;
}

bool sb_timeline_read(const sb_timeline *timeline, size_t most, sb_rows *history, sb_pool *scratch,
                      sb_pool *keep, sb_error *err) {
    const sb_timeline *t = timeline;
    size_t end = rows_in_use(t), shown = t->origin ? SB_MIN(end, t->capacity / 2) : end;
    size_t group = SB_MAX((shown + most - 1) / most, 1), first = (end - shown) / group * group;
    size_t count = (end - first + group - 1) / group;
    char *rows = sb_alloc(scratch, count, t->row_bytes, err);
    sb_range *edges = sb_alloc(keep, count, sizeof *edges, err);
    if (!rows || !edges)
        return false;
    for (size_t row = first; row < end; row++)
        t->merge(rows + (row - first) / group * t->row_bytes, row_at(t, row), t->row_bytes);
    for (size_t i = 0; i < count; i++) {
        uint64_t from = t->origin + ((uint64_t)(first + i * group) << t->shift);
        uint64_t to = from + SB_MIN((uint64_t)group << t->shift, t->end - from);
        edges[i] = (sb_range){time_of_edge(t, from), time_of_edge(t, to)};
    }
    *history = (sb_rows){count, rows, edges};
    return true;
}
