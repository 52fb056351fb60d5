// What no one VDIF header says, and the start of a recording has to show: its threads and its rate.
#ifndef SB_FORMAT_VDIF_SURVEY_H
#define SB_FORMAT_VDIF_SURVEY_H

#include "base/number.h"
#include "format/feed.h"
#include "format/vdif_header.h"

// Measures frames per second from the frame numbers at the ends of seconds. Starts as {0}.
typedef struct {
    struct sb_vdif_thread_clock {
        bool heard;
        int64_t second;
        uint32_t frames; // the largest frame number in that second, plus 1
    } threads[SB_VDIF_THREADS];
    uint32_t frames;  // the most that any second was seen to have
    int64_t witness;  // a second that ended with that many
    int witnesses;    // how many did, up to 2
    bool clean_break; // one of them was followed by frame 0
} sb_vdif_meter;

void sb_vdif_meter_add(sb_vdif_meter *meter, const sb_vdif_header *header);
// 0 if the last frames of a second could have been lost without its showing.
uint32_t sb_vdif_measured_frames(const sb_vdif_meter *meter);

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
