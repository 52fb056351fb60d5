// The limits stated in subband(7). Anything past them is refused before it costs memory or time.
#ifndef SB_BASE_LIMITS_H
#define SB_BASE_LIMITS_H

#include <stdint.h>

enum {
    SB_MAX_INPUTS = 1 << 16,
    SB_MAX_CHANNELS = 1 << 24,
    SB_MAX_LANES = 1 << 25, // inputs x channels
    SB_MAX_TRANSFORM = 1 << 24,
    SB_MAX_TAPS = 1 << 27,
    SB_MAX_FACTOR = 1 << 24, // either part of a decimation p/q
    SB_MAX_THREADS = 256,
    SB_MAX_PARTS = 1 << 24,
    SB_MAX_HEADER_BYTES = 1 << 24,
    SB_MAX_FRAME_BYTES = 1 << 30,
};

#define SB_MAX_INDEX (INT64_C(1) << 62)        // in magnitude
#define SB_MAX_BUFFER_BYTES (INT64_C(1) << 32) // any one table
#define SB_MAX_WINDOW_BYTES (INT64_C(1) << 31) // of input that a filter spans

#endif
