// Statistics of each input and channel, for a whole segment or for each interval of it.
#ifndef SB_INSPECT_STATS_H
#define SB_INSPECT_STATS_H

#include "inspect/pattern_check.h"
#include "inspect/report.h"
#include "inspect/tally.h"
#include "stream/flow.h"

typedef struct {
    sb_ratio every; // seconds; no value for the whole segment
    bool prbs, counter;
    bool all_states; // count them for wider codes, and list them in the text
    bool json;
} sb_stats_options;

// Its `end` fails if a pattern was checked and did not hold.
sb_sink *sb_stats_open(sb_pool *pool, sb_output *output, const sb_stats_options *options,
                       const sb_log *log, sb_error *err);

typedef struct {
    const sb_header *header;
    int64_t first, end;           // from the first step that is there to the last
    sb_tally tally;               // of no lanes in an empty segment
    sb_pattern_checker *checkers; // for each lane, or NULL
} sb_interval;

void sb_interval_text(const sb_interval *interval, bool all_states, sb_report *report);
void sb_interval_json(const sb_interval *interval, sb_report *report);

#endif
