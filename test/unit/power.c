// Each path of the detection kernels against the reference.
#include "check.h"

#include "kernel/power.h"

#include <math.h>

enum { TRIALS = 200, MOST = 1 << 14 };

static float in[MOST], expected[MOST], actual[MOST];

// Also shows that nothing else was written, since the arrays are equal before each call.
static void check_close(float tolerance) {
    for (size_t n = 0; n < MOST; n++) {
        CHECK(fabsf(expected[n] - actual[n]) <= tolerance);
        expected[n] = actual[n];
    }
}

static void check_sums(const sb_power_kernels *kernels) {
    sb_row_sum shape = {(sb_term)random_between(0, 2), (size_t)random_between(1, 3),
                        (size_t)random_between(1, 17), (size_t)random_between(1, 150),
                        (float)random_between(1, 3)};
    sb_power_generic.sum_rows(shape, in, expected);
    kernels->sum_rows(shape, in, actual);
    check_close(1e-5F);

    double totals[2][150] = {{1, 2, 3}, {1, 2, 3}};
    sb_power_generic.accumulate(totals[0], in, shape.columns);
    kernels->accumulate(totals[1], in, shape.columns);
    for (size_t n = 0; n < 150; n++)
        CHECK(totals[0][n] == totals[1][n]);
}

static void check_products(const sb_power_kernels *kernels) {
    size_t steps = (size_t)random_between(0, 5), channels = (size_t)random_between(1, 70);
    size_t inputs = (size_t)random_between(1, 4);
    sb_power_generic.stokes(in, steps, channels, expected);
    kernels->stokes(in, steps, channels, actual);
    check_close(0);
    sb_power_generic.cross(in, steps, inputs, channels, expected);
    kernels->cross(in, steps, inputs, channels, actual);
    check_close(0);
}

int main(void) {
    for (size_t n = 0; n < MOST; n++)
        in[n] = random_float();
    for (sb_cpu path = SB_CPU_AVX2; path < SB_CPU_PATHS; path++) {
        for (int trial = 0; sb_cpu_supports(path) && trial < TRIALS; trial++) {
            check_sums(SB_KERNELS(sb_power, path));
            check_products(SB_KERNELS(sb_power, path));
        }
    }
    return 0;
}
