// Simple ways of making floats. Every path gives the same bits.
#ifndef SB_KERNEL_CONVERT_H
#define SB_KERNEL_CONVERT_H

#include "kernel/cpu.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    float scale, bias;
    int32_t blank;   // this code gives 0; INT32_MAX for none
    float levels[4]; // by the code's two lowest bits
} sb_code_rule;

typedef struct {
    // (code + bias) * scale
    void (*from_int8)(const int8_t *codes, size_t count, sb_code_rule rule, float *values);
    void (*from_int16)(const int16_t *codes, size_t count, sb_code_rule rule, float *values);
    void (*from_levels)(const int8_t *codes, size_t count, sb_code_rule rule, float *values);
    // a * x + b * y, with each step rounded
    void (*combine)(const float *x, float a, const float *y, float b, size_t count, float *values);
} sb_convert_kernels;

SB_DECLARE_KERNELS(sb_convert_kernels, sb_convert);

#endif
