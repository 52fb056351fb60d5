#include "kernel/quantize.h"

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
        sb_set_short_code(codes, rule->code_bytes, n, (int32_t)x);
    }
    return found;
}

static void scale(float *values, const float *gains, size_t count) {
    for (size_t n = 0; n < count; n++)
        values[n] *= gains[n];
}

static bool drop(const sb_drop_rule *rule, const void *in, size_t count, void *out) {
    uint64_t overflows = 0;
    for (size_t n = 0; n < count; n++) {
        sb_wide x = sb_drop(sb_short_code(in, rule->in_bytes, n), rule->drop, rule->round);
        x = sb_fit(x, rule->bits, SB_FIT_SATURATE, &overflows);
        sb_set_short_code(out, rule->out_bytes, n, (int32_t)x);
    }
    return !overflows;
}

const sb_quantize_kernels sb_quantize_generic = {to_codes, scale, drop};
