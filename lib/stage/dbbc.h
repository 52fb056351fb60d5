// The digital baseband converter: chooses a channel for each band, and the filter.
#ifndef SB_STAGE_DBBC_H
#define SB_STAGE_DBBC_H

#include "stage/converter.h"

typedef struct {
    sb_ratios centers;
    sb_ratio bandwidth, decimation; // one of them; the decimation is rate / bandwidth
    sb_band_form form;
    int64_t taps; // the filter lasts taps / bandwidth; 0 if not given
    sb_filter_options filter;
    sb_sum_options integer;
} sb_dbbc_options;

bool sb_add_dbbc(sb_chain *chain, const sb_dbbc_options *options, sb_error *err);

#endif
