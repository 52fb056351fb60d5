// Each path of the quantizing kernels against the reference.
#include "check.h"

#include "kernel/quantize.h"

#include <math.h>
#include <string.h>

enum { TRIALS = 2000, MOST = 100 };

static float random_value(void) {
    static const float awkward[] = {NAN, INFINITY, -INFINITY, 1e30F, -0.0F, 0.5F, -1.5F, 2.5F};
    return random_bits() % 8 ? random_float() : awkward[random_bits() % 8];
}

static sb_quantize_rule random_rule(void) {
    int bits = (int)random_between(1, 16);
    float top = (float)(1 << (bits - 1)), spare = random_bits() % 4 ? 0 : INFINITY;
    return (sb_quantize_rule){bits > 8 ? 2 : 1, random_bits() % 2, -top,
                              top - 1,          -top - spare,      top + spare};
}

static void check_floats(const sb_quantize_kernels *kernels) {
    sb_quantize_rule rule = random_rule();
    size_t count = (size_t)random_between(0, MOST);
    float values[2][MOST], gains[MOST];
    for (size_t n = 0; n < MOST; n++) {
        values[0][n] = values[1][n] = random_value();
        gains[n] = random_bits() % 2 ? 1 : 2 * rule.lowest;
    }
    int16_t codes[2][MOST] = {0};
    uint32_t outliers[2][MOST];
    size_t found =
        sb_quantize_generic.to_codes(&rule, values[0], gains, count, codes[0], outliers[0]);
    CHECK(kernels->to_codes(&rule, values[1], gains, count, codes[1], outliers[1]) == found);
    CHECK(memcmp(codes[0], codes[1], sizeof codes[0]) == 0);
    CHECK(memcmp(outliers[0], outliers[1], found * sizeof(uint32_t)) == 0);

    sb_quantize_generic.scale(values[0], gains, count);
    kernels->scale(values[1], gains, count);
    for (size_t n = 0; n < MOST; n++)
        CHECK(values[0][n] == values[1][n] || (isnan(values[0][n]) && isnan(values[1][n])));
}

static void check_drop(const sb_quantize_kernels *kernels) {
    size_t in_bytes = 1U << random_between(0, 2), out_bytes = 1U << random_between(0, 2);
    int in_bits = (int)random_between(1, SB_MIN(8 * (int)in_bytes, SB_MOST_DROP_BITS));
    sb_drop_rule rule = {in_bytes, out_bytes, (int)random_between(0, in_bits - 1),
                         (sb_rounding)random_between(0, 3),
                         (int)random_between(1, 8 * (int)out_bytes)};
    size_t count = (size_t)random_between(0, MOST), bytes = MOST * sizeof(int32_t);
    char *in = calloc(3, bytes), *expected = in + bytes, *actual = expected + bytes;
    CHECK(in);
    for (size_t n = 0; n < count; n++)
        sb_set_short_code(in, in_bytes, n, (int32_t)random_bits() >> (32 - in_bits));
    bool fits = sb_quantize_generic.drop(&rule, in, count, expected);
    CHECK(kernels->drop(&rule, in, count, actual) == fits);
    CHECK(!fits || memcmp(expected, actual, bytes) == 0);
    free(in);
}

int main(void) {
    for (sb_cpu path = SB_CPU_AVX2; path < SB_CPU_PATHS; path++)
        for (int trial = 0; sb_cpu_supports(path) && trial < TRIALS; trial++) {
            check_floats(SB_KERNELS(sb_quantize, path));
            check_drop(SB_KERNELS(sb_quantize, path));
        }
    return 0;
}
