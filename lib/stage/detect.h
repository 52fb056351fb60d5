// Powers and products, averaged or summed over index-aligned groups of steps.
#ifndef SB_STAGE_DETECT_H
#define SB_STAGE_DETECT_H

#include "kernel/fixed.h"
#include "stream/stage.h"

enum { SB_INTEGRATE_ALL = 0 };

typedef struct {
    int64_t steps; // in a group, or SB_INTEGRATE_ALL
    bool sum;
    bool stokes, cross;         // at most one; else the power of each input
    sb_integer_options integer; // needs `sum`
} sb_detect_options;

// Takes any sample type, and averages a stream that is detected already. Refuses a paired spectrum.
// With SB_INTEGRATE_ALL the time of the one step is known only at the end, so the sink is begun a
// second time, with the final header, before its first block.
bool sb_add_detect(sb_chain *chain, const sb_detect_options *options, sb_error *err);

#endif
