// PSRDADA files.
#ifndef SB_FORMAT_DADA_H
#define SB_FORMAT_DADA_H

#include "format/format.h"

#define SB_DADA_BAND_OFFSET "SUBBAND_BAND_OFFSET" // MHz; see sb_band_offset

enum { SB_DADA_HEAD_BYTES = 4096 }; // unless HDR_SIZE says otherwise

extern const sb_file_format sb_dada_format;

bool sb_looks_like_dada(const uint8_t *bytes, size_t size);
sb_source *sb_dada_source_open(const sb_import *import, sb_error *err);

#endif
