// From floats to codes of up to 16 bits, and from codes to shorter ones. Every path gives the same
// bits.
#ifndef SB_KERNEL_QUANTIZE_H
#define SB_KERNEL_QUANTIZE_H

#include "kernel/cpu.h"
#include "kernel/fixed.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t code_bytes;           // 1 or 2
    bool floors;                 // else rounds to the nearest, ties to even
    float lowest, highest;       // codes are clamped to these
    float quiet_low, quiet_high; // a rounded value beyond these, or a NaN, is an outlier
} sb_quantize_rule;

enum { SB_MOST_DROP_BITS = 31 }; // of the input, so that rounding cannot overflow

typedef struct {
    size_t in_bytes, out_bytes; // 1, 2 or 4
    int drop;                   // not negative
    sb_rounding round;
    int bits; // that a result must fit in
} sb_drop_rule;

typedef struct {
    // Rounds and clamps values[n] * gains[n]. Lists the n of the outliers, and returns how many.
    size_t (*to_codes)(const sb_quantize_rule *rule, const float *values, const float *gains,
                       size_t count, void *codes, uint32_t *outliers);
    // values[n] *= gains[n]
    void (*scale)(float *values, const float *gains, size_t count);
    // Does sb_drop to each code. False if any result does not fit; `out` is then of no use.
    bool (*drop)(const sb_drop_rule *rule, const void *in, size_t count, void *out);
} sb_quantize_kernels;

static inline int32_t sb_short_code(const void *codes, size_t bytes, size_t n) {
    return bytes == 1   ? ((const int8_t *)codes)[n]
           : bytes == 2 ? ((const int16_t *)codes)[n]
                        : ((const int32_t *)codes)[n];
}

static inline void sb_set_short_code(void *codes, size_t bytes, size_t n, int32_t code) {
    if (bytes == 1)
        ((int8_t *)codes)[n] = (int8_t)code;
    else if (bytes == 2)
        ((int16_t *)codes)[n] = (int16_t)code;
    else
        ((int32_t *)codes)[n] = code;
}

SB_DECLARE_KERNELS(sb_quantize_kernels, sb_quantize);

#endif
