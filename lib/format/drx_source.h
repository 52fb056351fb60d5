// Reads DRX frames. A change of tuning, mode, accumulation or tag starts a segment.
#ifndef SB_FORMAT_DRX_SOURCE_H
#define SB_FORMAT_DRX_SOURCE_H

#include "format/feed.h"
#include "stream/flow.h"

// All may be left as zeros.
typedef struct {
    const char *tag;    // only the frames with this one
    sb_ratio start;     // Unix time of frame 0
    sb_ratio frequency; // on the sky, of tuning 0
    double step;        // the value of a voltage code
} sb_drx_reading;

// The feed must follow sb_drx_rules.
sb_source *sb_drx_open(sb_pool *pool, sb_feed *feed, const sb_drx_reading *options, sb_error *err);

#endif
