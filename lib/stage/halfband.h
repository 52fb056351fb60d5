// Changes the rate by two, with a filter in which every second tap is zero.
#ifndef SB_STAGE_HALFBAND_H
#define SB_STAGE_HALFBAND_H

#include "stage/integer.h"

// With none of the three switches it decimates.
typedef struct {
    bool interpolate, to_real, to_complex;
    int64_t stages;
    sb_filter_options filter;
    sb_sum_options integer;
} sb_halfband_options;

bool sb_add_halfband(sb_chain *chain, const sb_halfband_options *options, sb_error *err);

#endif
