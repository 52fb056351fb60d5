// The signal kernels against published answers and libm, and each path against the reference.
#include "check.h"

#include "kernel/wave_common.h"

#include <math.h>

enum { TRIALS = 200, MOST = 1 << 11 };

DEFINE_THREEFRY(threefry, uint32_t)

// From Random123's kat_vectors.
static void check_known_answer(void) {
    uint32_t x[] = {0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344};
    threefry((sb_noise_key){{0xa4093822, 0x299f31d0, 0x082efa98, 0xec4e6c89}}, x);
    CHECK(x[0] == 0x4aa71d8f && x[1] == 0x734738c2 && x[2] == 0x431fc6a8 && x[3] == 0xae6debf1);
}

// Returns the largest magnitude in the batch.
static double check_box_muller(uint32_t batch) {
    float out[SB_BATCH];
    double largest = 0;
    sb_wave_generic.gaussian((sb_noise_key){0}, batch, 1, out);
    for (uint32_t n = 0; n < SB_BATCH / 2; n++) {
        uint32_t x[] = {n % SB_BATCH_COLUMNS, batch, 0, 0}, word = n / SB_BATCH_COLUMNS;
        threefry((sb_noise_key){0}, x);
        double u = ldexp(512.0 * (x[word] >> 1) + x[word + 2] % 512 + 0.5, -40);
        double angle = ldexp(2 * M_PI * (x[word + 2] >> 9), -23), radius = sqrt(-2 * log(u));
        double tolerance = 4e-7 * radius + 1e-7 / radius;
        CHECK(fabs(out[n] - radius * cos(angle)) < tolerance);
        CHECK(fabs(out[n + SB_BATCH / 2] - radius * sin(angle)) < tolerance);
        largest = fmax(largest, radius * fmax(fabs(cos(angle)), fabs(sin(angle))));
    }
    return largest;
}

static float expected[2 * MOST], actual[2 * MOST], source[2 * MOST];

static void check_same(void) {
    for (size_t n = 0; n < 2 * MOST; n++)
        CHECK(expected[n] == actual[n]);
}

static void check_makers(const sb_wave_kernels *kernels) {
    sb_noise_key key = {{random_bits(), random_bits(), random_bits(), random_bits()}};
    uint64_t batch = ((uint64_t)random_bits() << 32) - 2;
    size_t batches = (size_t)random_between(0, 9), count = (size_t)random_between(0, 100);
    sb_wave_generic.gaussian(key, batch, batches, expected);
    kernels->gaussian(key, batch, batches, actual);
    check_same();
    sb_wave_generic.uniform(key, batch, batches, expected);
    kernels->uniform(key, batch, batches, actual);
    check_same();
    uint32_t angles[100];
    for (size_t n = 0; n < count; n++)
        angles[n] = random_bits();
    sb_wave_generic.phasors(angles, count, expected);
    kernels->phasors(angles, count, actual);
    check_same();
}

static void check_adders(const sb_wave_kernels *kernels) {
    bool is_complex = random_bits() % 2;
    size_t width = (size_t)random_between(1, 4) << is_complex;
    sb_wave_target to = {expected, (size_t)random_between(0, 200),
                         width * (size_t)random_between(1, 2), width};
    for (size_t n = 0; n < 2 * MOST; n++)
        source[n] = random_float();
    sb_wave_generic.add_rows(to, source, 0.3F);
    sb_wave_generic.add_wave(to, is_complex, source, 0.7F);
    to.out = actual;
    kernels->add_rows(to, source, 0.3F);
    kernels->add_wave(to, is_complex, source, 0.7F);
    check_same();
}

int main(void) {
    check_known_answer();
    for (uint32_t batch = 0; batch < TRIALS; batch++)
        check_box_muller(batch);
    CHECK(check_box_muller(13518998) > 6); // the first such batch
    for (sb_cpu path = SB_CPU_AVX2; path < SB_CPU_PATHS; path++) {
        for (int trial = 0; sb_cpu_supports(path) && trial < TRIALS; trial++) {
            check_makers(SB_KERNELS(sb_wave, path));
            check_adders(SB_KERNELS(sb_wave, path));
        }
    }
    return 0;
}
