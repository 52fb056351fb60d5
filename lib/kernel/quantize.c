#include "kernel/quantize.h"

#include "base/integer.h"

#include <math.h>

static size_t to_codes(const sb_quantize_rule *rule, const float *values, const float *gains,
                       size_t count, void *codes, uint32_t *outliers) {
    size_t found = 0;
    for (size_t n = 0; n < count; n++) {
        float x = values[n] * gains[n];
        x = rule->floors ? floorf(x) : rintf(x);
        if (!(rule->quiet_low <= x && x <= rule->quiet_high))
            outliers[found++] = (uint32_t)n;
        x = SB_MIN(SB_MAX(x, rule->lowest), rule->highest);
        if (rule->code_bytes == 1)
            ((int8_t *)codes)[n] = (int8_t)x;
        else
            ((int16_t *)codes)[n] = (int16_t)x;
    }
    return found;
}

static void scale(float *values, const float *gains, size_t count) {
    for (size_t n = 0; n < count; n++)
        values[n] *= gains[n];
}

const sb_quantize_kernels sb_quantize_generic = {to_codes, scale};
