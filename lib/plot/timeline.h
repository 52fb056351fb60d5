// A fixed number of rows that cover any length of time. When they are full, each pair is merged
// into one. A live timeline stops doing so after some seconds, and drops its oldest rows instead.
#ifndef SB_PLOT_TIMELINE_H
#define SB_PLOT_TIMELINE_H

#include "plot/gatherer.h"

#include <stdint.h>

// A row of zero bytes is empty.
typedef void sb_row_merger(void *into, const void *from, size_t row_bytes);

typedef struct {
    const sb_view *view;
    sb_row_merger *merge;
    char *rows;
    size_t capacity, row_bytes;
    int shift;            // a row has 2^shift steps
    uint64_t origin, end; // the steps that are held
    double scroll_time;   // by sb_now
} sb_timeline;

bool sb_timeline_init(sb_timeline *timeline, const sb_view *view, size_t capacity, size_t row_bytes,
                      sb_row_merger *merge, sb_pool *pool, sb_error *err);
// The row for `*count` steps from this one on. Lowers the count to the steps that belong in it.
void *sb_timeline_row(sb_timeline *timeline, uint64_t step, size_t *count);

typedef struct {
    size_t count;
    const void *rows;
    const sb_range *edges; // seconds
} sb_rows;

// A copy of the rows, merged further if there are more than `most`. The edges go into `keep`.
bool sb_timeline_read(const sb_timeline *timeline, size_t most, sb_rows *history, sb_pool *scratch,
                      sb_pool *keep, sb_error *err);

#endif
