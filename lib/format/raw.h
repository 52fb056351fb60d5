// Files without a header: raw numbers, and the I/Q types of software radios.
#ifndef SB_FORMAT_RAW_H
#define SB_FORMAT_RAW_H

#include "format/format.h"

extern const sb_file_format sb_raw_format, sb_cu8_format, sb_cs8_format, sb_cs16_format,
    sb_cf32_format;

#endif
