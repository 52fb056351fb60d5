// What WAV and FLAC files share: sound channels that stand for inputs, and a comment that holds
// the exact rate, time and frequency.
#ifndef SB_FORMAT_AUDIO_LABELS_H
#define SB_FORMAT_AUDIO_LABELS_H

#include "format/format.h"

// What a sound file says of itself. Ratios have no value where it says nothing.
typedef struct {
    size_t channels;
    int64_t rate;
    bool is_iq;
    sb_ratio start, frequency;
    const char *comment; // may be NULL
} sb_sound;

bool sb_sound_header(const sb_sound *sound, const sb_import *import, sb_header *header,
                     sb_error *err);
// Sets the channels and rate, and fails if they are past the format's limits.
bool sb_sound_plan(sb_sound *sound, const sb_header *header, size_t most_channels,
                   int64_t highest_rate, const sb_export *export, sb_error *err);
// Sets the rest, once the index of the first step is known.
bool sb_sound_label(sb_sound *sound, const sb_header *header, int64_t first, sb_pool *pool,
                    sb_error *err);

#endif
