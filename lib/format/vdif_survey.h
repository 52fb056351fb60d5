// What no one VDIF header says, and the recording has to show: its threads and its rate.
#ifndef SB_FORMAT_VDIF_SURVEY_H
#define SB_FORMAT_VDIF_SURVEY_H

#include "base/number.h"
#include "format/feed.h"
#include "format/vdif_header.h"

typedef struct {
    sb_vdif_header model;              // of the first valid frame
    uint32_t threads[SB_VDIF_THREADS]; // the ids of the inputs
    size_t thread_count;
    uint32_t frames_per_second;
    const char *rate_origin; // "the header", say
} sb_vdif_survey;

// Previews the feed. The selection of threads may be empty, and the rate may have no value.
bool sb_vdif_take_survey(sb_feed *feed, sb_list selection, sb_ratio rate, sb_vdif_survey *survey,
                         sb_error *err);

#endif
