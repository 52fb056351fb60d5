// WAV and RF64 files of plain integers or floats. libsndfile cannot write these to a pipe, nor read
// on past a length that was left open, so it is used only for the other codings.
#ifndef SB_FORMAT_WAV_H
#define SB_FORMAT_WAV_H

#include "format/format.h"

enum { SB_WAV_INTEGER = 1, SB_WAV_FLOAT = 3, SB_WAV_EXTENSIBLE = 0xfffe };

// The bodies of the chunks, as they are stored.
typedef struct {
    uint16_t tag, channels;
    uint32_t rate, bytes_per_second;
    uint16_t step_bytes, bits;
} sb_wav_fmt;

typedef struct {
    uint16_t year, month, weekday, day, hour, minute, second, millisecond;
} sb_wav_time;

// What the programs of software radios add.
typedef struct {
    sb_wav_time start, stop;
    uint32_t centre, adc_rate, unused[7];
} sb_wav_auxi;

extern const sb_file_format sb_wav_format;

sb_source *sb_wav_source_open(const sb_import *import, sb_error *err);

#endif
