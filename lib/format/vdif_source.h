// Reads VDIF. Threads become inputs.
#ifndef SB_FORMAT_VDIF_SOURCE_H
#define SB_FORMAT_VDIF_SOURCE_H

#include "base/number.h"
#include "format/feed.h"
#include "format/format.h"
#include "format/vdif_header.h"

// All may be left as zeros.
typedef struct {
    sb_ratio rate;
    sb_ratios frequencies; // of each channel; or of the first, with the others above it in turn
    enum { SB_VDIF_USB, SB_VDIF_LSB } sideband;
    sb_vdif_levels levels;
    sb_list threads; // in the order of the inputs; else all, by rising id
    bool ignore_leap_seconds;
} sb_vdif_reading;

// The feed must follow sb_vdif_rules.
sb_source *sb_vdif_open(sb_pool *pool, sb_feed *feed, const sb_vdif_reading *options,
                        sb_error *err);

extern const sb_file_format sb_vdif_format;

#endif
