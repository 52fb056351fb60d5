// Counts what a stream holds, without looking at its samples.
#ifndef SB_INSPECT_CENSUS_H
#define SB_INSPECT_CENSUS_H

#include "inspect/report.h"
#include "stream/flow.h"

enum { SB_CENSUS_LISTED = 1000 }; // the most gaps, marks and segments that are kept

typedef struct {
    sb_text summary, start;
    sb_ratio rate;
    bool started;       // without a block it has no indices
    int64_t first, end; // gaps included
    int64_t samples;
} sb_segment_entry;

typedef struct {
    sb_mark mark;
    sb_ratio time; // seconds after the epoch of its segment
    sb_text date;
} sb_mark_entry;

typedef struct {
    int64_t first, end;
} sb_gap_entry;

// Counts are over all segments, and those of flags are in steps.
typedef struct {
    sb_header header; // of the first segment
    bool complete;
    int64_t samples, flagged, flagged_for[SB_FLAG_REASONS];
    sb_wide missing;
    sb_ratio duration; // seconds, gaps included
    size_t segments, gaps, marks;
    sb_segment_entry segment_list[SB_CENSUS_LISTED];
    sb_gap_entry gap_list[SB_CENSUS_LISTED];
    sb_mark_entry mark_list[SB_CENSUS_LISTED];
} sb_census;

typedef void sb_census_printer(const sb_census *census, sb_report *report);
sb_census_printer sb_census_text, sb_census_json;

// Prints at the end of the stream, complete or not.
sb_sink *sb_census_open(sb_pool *pool, sb_output *output, sb_census_printer *print, sb_error *err);

#endif
