// The runner: takes a source through filters to a sink, setting them up afresh for each segment.
#ifndef SB_RUN_RUN_H
#define SB_RUN_RUN_H

#include "stream/frame.h"
#include "stream/stage.h"

typedef struct {
    bool (*build)(const void *settings, sb_chain *chain, sb_error *err); // may be NULL
    const void *settings;
    const sb_log *log;
} sb_filter;

typedef struct {
    sb_source *source; // belongs to the first filter's tool, and the sink to the last's
    const sb_filter *filters;
    size_t filter_count;
    sb_sink *sink;
    size_t threads;
    sb_part part;
} sb_pipeline;

// After a failure the good data have gone out, but the sink is not told that they are complete.
bool sb_run(const sb_pipeline *pipeline, sb_error *err);

// Adds one filter's stages to a chain, and explains them.
bool sb_add_filter(const sb_filter *filter, sb_chain *chain, sb_error *err);

#endif
