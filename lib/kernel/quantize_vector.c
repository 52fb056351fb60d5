#include "kernel/quantize.h"

#include "kernel/vector_codes.h"

// For each path: rounding, clamping (a NaN gives `low`), and one bit for each lane that differs.
#if LANES == 16
INLINE floats rounded(floats x, bool floors) {
    return floors ? _mm512_roundscale_ps(x, _MM_FROUND_FLOOR)
                  : _mm512_roundscale_ps(x, _MM_FROUND_NINT);
}

INLINE floats clamped(floats x, floats low, floats high) {
    return _mm512_min_ps(_mm512_max_ps(x, low), high);
}

INLINE unsigned unequal_lanes(floats a, floats b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_NEQ_UQ);
}
#elif LANES == 8
INLINE floats rounded(floats x, bool floors) {
    return floors ? _mm256_round_ps(x, _MM_FROUND_FLOOR) : _mm256_round_ps(x, _MM_FROUND_NINT);
}

INLINE floats clamped(floats x, floats low, floats high) {
    return _mm256_min_ps(_mm256_max_ps(x, low), high);
}

INLINE unsigned unequal_lanes(floats a, floats b) {
    return (unsigned)_mm256_movemask_ps((floats)(a != b));
}
#else
INLINE floats rounded(floats x, bool floors) {
    return floors ? vrndmq_f32(x) : vrndnq_f32(x);
}

INLINE floats clamped(floats x, floats low, floats high) {
    return vminq_f32(vbslq_f32((uints)(x > low), x, low), high);
}

INLINE unsigned unequal_lanes(floats a, floats b) {
    return vaddvq_u32((uints)(a != b) & (uints){1, 2, 4, 8});
}
#endif

INLINE size_t to_codes_of(const sb_quantize_rule *rule, size_t bytes, bool floors,
                          const float *values, const float *gains, size_t count, char *codes,
                          uint32_t *outliers) {
    floats lowest = splat(rule->lowest), highest = splat(rule->highest);
    floats quiet_low = splat(rule->quiet_low), quiet_high = splat(rule->quiet_high);
    size_t found = 0, n = 0;
    for (; n + LANES <= count; n += LANES) {
        floats x = rounded(load(values + n) * load(gains + n), floors);
        store_codes(codes + n * bytes, __builtin_convertvector(clamped(x, lowest, highest), ints),
                    bytes);
        unsigned lanes = unequal_lanes(x, clamped(x, quiet_low, quiet_high));
        for (; lanes; lanes &= lanes - 1)
            outliers[found++] = (uint32_t)n + (uint32_t)__builtin_ctz(lanes);
    }
    size_t more = sb_quantize_generic.to_codes(rule, values + n, gains + n, count - n,
                                               codes + n * bytes, outliers + found);
    for (; more; more--)
        outliers[found++] += (uint32_t)n;
    return found;
}

static size_t to_codes(const sb_quantize_rule *rule, const float *values, const float *gains,
                       size_t count, void *codes, uint32_t *outliers) {
    if (rule->code_bytes == 1)
        return to_codes_of(rule, 1, rule->floors, values, gains, count, codes, outliers);
    return to_codes_of(rule, 2, rule->floors, values, gains, count, codes, outliers);
}

static void scale(float *values, const float *gains, size_t count) {
    size_t n = 0;
    for (; n + LANES <= count; n += LANES)
        store(values + n, load(values + n) * load(gains + n));
    sb_quantize_generic.scale(values + n, gains + n, count - n);
}

// One formula covers the three rules, so that the compiler can vectorise the loop.
INLINE bool drop_between(const sb_drop_rule *rule, size_t in_bytes, size_t out_bytes,
                         const void *restrict in, size_t count, void *restrict out) {
    int n = rule->drop;
    bool rounds = n && rule->round != SB_ROUND_FLOOR, away = rule->round == SB_ROUND_AWAY;
    int32_t if_odd = rounds && !away, if_negative = -(rounds && away);
    int32_t nudge = rounds ? (1 << (n - 1)) - if_odd : 0, magnitudes = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t x = sb_short_code(in, in_bytes, i);
        x = (x + nudge + (x >> n & if_odd) + (x >> 31 & if_negative)) >> n;
        magnitudes |= x ^ x >> 31;
        sb_set_short_code(out, out_bytes, i, x);
    }
    return !(magnitudes >> (rule->bits - 1));
}

INLINE bool drop_from(const sb_drop_rule *rule, size_t in_bytes, const void *in, size_t count,
                      void *out) {
    return rule->out_bytes == 1   ? drop_between(rule, in_bytes, 1, in, count, out)
           : rule->out_bytes == 2 ? drop_between(rule, in_bytes, 2, in, count, out)
                                  : drop_between(rule, in_bytes, 4, in, count, out);
}

static bool drop(const sb_drop_rule *rule, const void *in, size_t count, void *out) {
    return rule->in_bytes == 1   ? drop_from(rule, 1, in, count, out)
           : rule->in_bytes == 2 ? drop_from(rule, 2, in, count, out)
                                 : drop_from(rule, 4, in, count, out);
}

const sb_quantize_kernels SB_THIS_PATH(sb_quantize) = {to_codes, scale, drop};
