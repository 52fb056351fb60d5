// Sound files through libsndfile: FLAC both ways, and whatever else it can read.
#ifndef SB_FORMAT_AUDIO_H
#define SB_FORMAT_AUDIO_H

#include "format/format.h"

extern const sb_file_format sb_flac_format, sb_audio_format;

sb_sink *sb_flac_sink_open(const sb_export *export, sb_error *err);

#endif
