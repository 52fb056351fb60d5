// The one band that an oversampled `ospfb` cut into a stream's channels.
#ifndef SB_STAGE_WIDE_BAND_H
#define SB_STAGE_WIDE_BAND_H

#include "stream/header.h"

typedef struct {
    sb_ratio low, high; // on the sky
    bool wraps;         // it was complex, so a channel at one end also holds the other
    sb_ratio offset;    // of its stream
} sb_wide_band;

// False if the header names no such band, or the channels have been relabelled since.
bool sb_find_wide_band(const sb_header *in, sb_pool *pool, sb_wide_band *band);

#endif
