// The 28-bit words that the LWA's beamformer sends, each in the low bits of a little-endian 32-bit
// word: four signalling bits, 12 bits of I, then 12 of Q.
#ifndef SB_FORMAT_BFU_H
#define SB_FORMAT_BFU_H

#include "format/format.h"

extern const sb_file_format sb_bfu_format;

#endif
