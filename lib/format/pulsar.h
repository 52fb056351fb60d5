// The packets of UniBoard's pulsar receiver: a 64-bit number, then 8 KiB of 8-bit samples in the
// order [step][channel][polarisation][I, Q]. Code i stands for i + 1/2.
#ifndef SB_FORMAT_PULSAR_H
#define SB_FORMAT_PULSAR_H

#include "base/number.h"
#include "format/feed.h"
#include "format/packer.h"

enum { SB_PULSAR_MAX_CHANNELS = 16 };

// What the packets do not say. The last two may be left as zeros.
typedef struct {
    int64_t channels;
    sb_ratio rate;
    sb_ratio start; // Unix time of packet 0
    sb_ratios frequencies;
} sb_pulsar_reading;

extern const sb_frame_rules sb_pulsar_rules;

sb_source *sb_pulsar_open(sb_pool *pool, sb_feed *feed, const sb_pulsar_reading *options,
                          sb_error *err);
// Takes 8-bit codes.
sb_sink *sb_pulsar_sink_open(sb_pool *pool, sb_outlet *outlet, const sb_log *log, sb_error *err);

#endif
