// GUPPI raw files.
#ifndef SB_FORMAT_GUPPI_H
#define SB_FORMAT_GUPPI_H

#include "format/format.h"

extern const sb_file_format sb_guppi_format;

#endif
