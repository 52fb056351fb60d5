// The vector transforms and the spectrum kernels against the defining sum in double precision.
#include "kernel/dft.h"
#include "check.h"
#include "kernel/spectrum.h"

#include <complex.h>
#include <math.h>

static sb_pool pool;
static sb_error err;

static float *floats(size_t count) {
    float *array = sb_alloc(&pool, count, sizeof *array, &err);
    CHECK(array);
    for (size_t i = 0; i < count; i++)
        array[i] = random_float();
    return array;
}

// Bin k of the signal whose parts are `step` floats apart; `im` may be NULL.
static void check_bin(const float *re, const float *im, size_t step, size_t size, size_t k,
                      const float *bin) {
    double complex sum = 0;
    for (size_t n = 0; n < size; n++)
        sum += (re[n * step] + (im ? I * im[n * step] : 0)) *
               cexp(-2 * M_PI * I * (double)(k * n % size) / (double)size);
    CHECK(cabs(sum - (bin[0] + I * bin[1])) < 1e-6 * sqrt((double)size));
}

static void check_long(const sb_dft_kernels *kernels, size_t size) {
    sb_long_plan plan;
    CHECK(sb_plan_long(&plan, size, kernels->lanes, &pool, &err));
    float *in = floats(2 * size), *out = floats(2 * size);
    kernels->one_long(&plan, in, out, floats(4 * size));
    for (size_t k = 0; k < size; k += 1 + size / 97)
        check_bin(in, in + 1, 2, size, k, out + 2 * k);
}

// One signal among three floats a step: real and halved, complex, or real by itself.
static void check_short(const sb_dft_kernels *kernels, size_t points, int kind) {
    size_t size = kind == 0 ? 2 * points : points, bins = points + (kind == 0),
           blocks = random_between(1, 35);
    sb_signal_place place = {2, kind == 1 ? 0 : SB_NO_PART};
    uint32_t *sources = (uint32_t *)floats(2 * bins);
    for (size_t j = 0; j < 2 * bins; j++)
        sources[j] = (uint32_t)j;
    sb_short_plan plan = {.unpack = kind == 0 ? sb_unpack_factors(points, &pool, &err) : NULL,
                          .size = size,
                          .step = 3,
                          .signals = 1,
                          .places = &place,
                          .sources = sources,
                          .out_floats = 2 * bins};
    CHECK(sb_plan_columns(&plan.columns, points, &pool, &err));
    float *in = floats(blocks * 3 * size), *out = floats(blocks * 2 * bins);
    kernels->many_short(&plan, in, blocks, out,
                        floats(sb_short_work_floats(&plan, kernels->lanes)));
    for (size_t i = 0; i < blocks * bins; i += 1 + bins / 11) {
        const float *block = in + i / bins * 3 * size;
        check_bin(block + 2, kind == 1 ? block : NULL, 3, size, i % bins, out + 2 * i);
    }
}

static void check_near(const float *a, const float *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        CHECK(fabsf(a[i] - b[i]) < 1e-6F);
}

static void check_spectrum(const sb_spectrum_kernels *kernels, size_t size) {
    float *z = floats(2 * size), *factors = floats(2 * size + 2);
    for (size_t k = 0; 2 * k <= size; k++) {
        factors[2 * (size - k)] = factors[2 * k];
        factors[2 * (size - k) + 1] = 2 * k == size ? 0 : -factors[2 * k + 1];
    }
    size_t half = size / 2 + 1, row = 2 * size + 2;
    float *results[2] = {floats(3 * row), floats(3 * row)};
    for (int i = 0; i < 2; i++) {
        const sb_spectrum_kernels *k = i ? kernels : &sb_spectrum_generic;
        k->separate(z, size, 0, half, results[i], results[i] + row);
        k->unpack(z, size, factors, 0, size + 1, results[i] + 2 * row);
        k->multiply(results[i], factors, half);
    }
    check_near(results[0], results[1], 2 * half);
    check_near(results[0] + row, results[1] + row, 2 * half);
    check_near(results[0] + 2 * row, results[1] + 2 * row, row);
}

int main(void) {
    for (sb_cpu path = SB_CPU_AVX2; path < SB_CPU_PATHS; path++)
        for (size_t n = 1; n <= 130 && sb_cpu_supports(path); n++) {
            const sb_dft_kernels *kernels = SB_KERNELS(sb_dft, path);
            check_spectrum(SB_KERNELS(sb_spectrum, path), n);
            if (sb_is_smooth(n) && n <= 20)
                check_long(kernels, n * kernels->lanes * kernels->lanes);
            for (int kind = 0; kind < 3 && n > 1 && sb_is_smooth(n); kind++)
                check_short(kernels, n, kind);
            sb_pool_free(&pool);
        }
    return 0;
}
