// A mixer without a filter.
#ifndef SB_STAGE_TUNE_H
#define SB_STAGE_TUNE_H

#include "base/number.h"
#include "stage/integer.h"

typedef struct {
    // Either an output channel for each of these sky frequencies,
    sb_ratios centers;
    // or every channel, with this baseband frequency moved to 0 Hz.
    sb_ratio grid_offset;
    sb_ratio step; // if it has a value, oscillators are rounded to its multiples
    sb_sum_options integer;
} sb_tune_options;

bool sb_add_tune(sb_chain *chain, const sb_tune_options *options, sb_error *err);

#endif
