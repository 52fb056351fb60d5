// One segment of a stream on its way to a gatherer: blocks become values, less what is flagged.
#ifndef SB_PLOT_SEGMENT_H
#define SB_PLOT_SEGMENT_H

#include "plot/cells.h"
#include "plot/gatherer.h"
#include "plot/subject.h"
#include "stream/block.h"

enum { SB_MAX_PLOTTED_INPUTS = 16 };

// Starts as {0}, and is so again after sb_segment_free.
typedef struct {
    sb_pool pool;
    sb_gatherer *gatherer; // NULL until it has started
    int64_t first;
    sb_range times; // outside these, steps are dropped
    double latest;  // the time of the last step
    sb_buffer values, mask;
} sb_segment;

// Sets up the gatherer that the options ask for, from the step with index `first`. The header must
// outlive the segment.
bool sb_segment_start(sb_segment *segment, const sb_header *header, int64_t first,
                      const sb_subject *subject, const sb_plot_options *options, sb_display display,
                      sb_error *err);
bool sb_segment_add(sb_segment *segment, const sb_block *block, sb_error *err);
// Adds its traces to a figure, as part of this stream.
bool sb_segment_draw(const sb_segment *segment, sb_facet stream, sb_figure *figure, sb_pool *pool,
                     sb_error *err);
void sb_segment_free(sb_segment *segment);

#endif
