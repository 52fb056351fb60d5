#include "kernel/convert.h"

static float linear(int32_t code, sb_code_rule rule) {
    return code == rule.blank ? 0 : ((float)code + rule.bias) * rule.scale;
}

static void from_int8(const int8_t *codes, size_t count, sb_code_rule rule, float *values) {
    for (size_t i = 0; i < count; i++)
        values[i] = linear(codes[i], rule);
}

static void from_int16(const int16_t *codes, size_t count, sb_code_rule rule, float *values) {
    for (size_t i = 0; i < count; i++)
        values[i] = linear(codes[i], rule);
}

static void from_levels(const int8_t *codes, size_t count, sb_code_rule rule, float *values) {
    for (size_t i = 0; i < count; i++)
        values[i] = codes[i] == rule.blank ? 0 : rule.levels[codes[i] & 3];
}

static void combine(const float *x, float a, const float *y, float b, size_t count, float *values) {
    for (size_t i = 0; i < count; i++)
        values[i] = a * x[i] + b * y[i];
}

const sb_convert_kernels sb_convert_generic = {from_int8, from_int16, from_levels, combine};
