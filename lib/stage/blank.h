// A source of blocks that have indices but no samples, for stage/generate.h to fill.
#ifndef SB_STAGE_BLANK_H
#define SB_STAGE_BLANK_H

#include "stage/events.h"

typedef struct {
    sb_stretch indices; // gaps included
    bool is_endless;    // then `indices.end` is ignored
    sb_stretches gaps;
    bool realtime; // no step leaves before its time has passed on the clock
} sb_blank_options;

sb_source *sb_blank_open(sb_pool *pool, const sb_header *header, const sb_blank_options *options,
                         sb_error *err);

#endif
