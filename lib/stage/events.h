// Puts marks, flags and gaps into a stream, for testing what reads it.
#ifndef SB_STAGE_EVENTS_H
#define SB_STAGE_EVENTS_H

#include "base/number.h"
#include "stage/signal.h"
#include "stream/stage.h"

// Indices [first, end).
typedef struct {
    int64_t first, end;
} sb_stretch;

// In rising order, with room between each and the next. Starts as {0}.
typedef struct {
    const sb_stretch *items;
    size_t count;
} sb_stretches;

bool sb_stretches_add(sb_stretches *stretches, sb_stretch stretch, sb_pool *pool, sb_error *err);
// The first stretch that ends after this index, or else an empty one at INT64_MAX.
sb_stretch sb_stretch_from(sb_stretches stretches, int64_t index);

typedef struct {
    sb_stretch steps;
    sb_aim aim;
} sb_aimed_flag;

typedef struct {
    // Mark n is at index or time n * period, and has the code n. These replace the input's marks.
    sb_quantity mark_period;
    sb_stretches gaps;
    const sb_aimed_flag *flags;
    size_t flag_count;
} sb_events;

// Adds no stage when there is nothing to do.
bool sb_add_events(sb_chain *chain, const sb_events *events, sb_error *err);

#endif
