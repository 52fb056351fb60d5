#include "kernel/wave_common.h"

#include "base/integer.h"

#include <math.h>
#include <string.h>

DEFINE_THREEFRY(threefry, uint32_t)

static float polynomial(const float *terms, size_t count, float x) {
    float sum = terms[0];
    for (size_t term = 1; term < count; term++)
        sum = fmaf(sum, x, terms[term]);
    return sum;
}

// The polynomials cover the right half of the circle; the left half is its negative.
static void phasor(uint32_t angle, float length, float *re, float *im) {
    float x = (float)(int32_t)(angle << 1) * 0x1p-31F;
    if ((angle + QUARTER_TURN) >> 31)
        length = -length;
    *re = length * polynomial(cosine_terms, SB_COUNT(cosine_terms), x * x);
    *im = length * (x * polynomial(sine_terms, SB_COUNT(sine_terms), x * x));
}

// sqrt(-2 log u), for u = (n + 1/2) / 2^40, where n has 31 coarse bits and 9 fine ones.
static float radius(uint32_t coarse, uint32_t fine) {
    float u = fmaf((float)(coarse >> 1), 0x1p-31F, (float)(2 * fine + 1) * 0x1p-41F);
    int32_t bits;
    memcpy(&bits, &u, sizeof bits);
    int32_t exponent = (bits - ROOT_HALF_BITS) >> MANTISSA_BITS;
    float x = ldexpf(u, -exponent) - 1;
    float rest = x * polynomial(log_terms, SB_COUNT(log_terms), x);
    return sqrtf(fmaf((float)exponent, minus_log_4, rest));
}

static void draw(sb_noise_key key, uint64_t batch, uint32_t *words) {
    for (uint32_t column = 0; column < SB_BATCH_COLUMNS; column++) {
        uint32_t x[4] = {column, (uint32_t)batch, (uint32_t)(batch >> 32), 0};
        threefry(key, x);
        for (size_t word = 0; word < 4; word++)
            words[word * SB_BATCH_COLUMNS + column] = x[word];
    }
}

static void gaussian(sb_noise_key key, uint64_t first_batch, size_t batches, float *out) {
    for (size_t batch = 0; batch < batches; batch++, out += SB_BATCH) {
        uint32_t words[SB_BATCH];
        draw(key, first_batch + batch, words);
        for (size_t n = 0; n < SB_BATCH / 2; n++) {
            uint32_t angle = words[n + SB_BATCH / 2];
            phasor(angle & ~(uint32_t)FINE_RADIUS_MASK, radius(words[n], angle & FINE_RADIUS_MASK),
                   &out[n], &out[n + SB_BATCH / 2]);
        }
    }
}

static void uniform(sb_noise_key key, uint64_t first_batch, size_t batches, float *out) {
    for (size_t batch = 0; batch < batches; batch++, out += SB_BATCH) {
        uint32_t words[SB_BATCH];
        draw(key, first_batch + batch, words);
        for (size_t n = 0; n < SB_BATCH; n++)
            out[n] = (float)((int32_t)words[n] >> 7 | 1) * 0x1p-24F;
    }
}

static void phasors(const uint32_t *angles, size_t count, float *out) {
    for (size_t n = 0; n < count; n++)
        phasor(angles[n], 1, &out[2 * n], &out[2 * n + 1]);
}

static void add_rows(sb_wave_target to, const float *rows, float gain) {
    add_rows_loop(to.out, to.steps, to.stride, to.width, rows, gain);
}

static void add_wave(sb_wave_target to, bool is_complex, const float *wave, float gain) {
    add_wave_loop(to.out, to.steps, to.stride, to.width, 1 + is_complex, wave, gain);
}

const sb_wave_kernels sb_wave_generic = {gaussian, uniform, phasors, add_rows, add_wave};
