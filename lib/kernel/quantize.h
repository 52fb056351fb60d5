// From floats to codes of up to 16 bits. Every path gives the same bits.
#ifndef SB_KERNEL_QUANTIZE_H
#define SB_KERNEL_QUANTIZE_H

#include "kernel/cpu.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t code_bytes;           // 1 or 2
    bool floors;                 // else rounds to the nearest, ties to even
    float lowest, highest;       // codes are clamped to these
    float quiet_low, quiet_high; // a rounded value beyond these, or a NaN, is an outlier
} sb_quantize_rule;

typedef struct {
    // Rounds and clamps values[n] * gains[n]. Lists the n of the outliers, and returns how many.
    size_t (*to_codes)(const sb_quantize_rule *rule, const float *values, const float *gains,
                       size_t count, void *codes, uint32_t *outliers);
    // values[n] *= gains[n]
    void (*scale)(float *values, const float *gains, size_t count);
} sb_quantize_kernels;

SB_DECLARE_KERNELS(sb_quantize_kernels, sb_quantize);

#endif
