// What the reference and the vector paths of wave.h share.
#ifndef SB_KERNEL_WAVE_COMMON_H
#define SB_KERNEL_WAVE_COMMON_H

#include "kernel/wave.h"

enum { THREEFRY_ROUNDS = 13 };
static const int threefry_turns[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5},
                                         {6, 20},  {17, 11}, {25, 10}, {18, 20}};

#define THREEFRY_MIX(a, b, turn) ((a) += (b), (b) = ((b) << (turn) | (b) >> (32 - (turn))) ^ (a))

// Defines a function that enciphers four words in place, be they numbers or vectors.
#define DEFINE_THREEFRY(name, word)                                                                \
    static inline __attribute__((always_inline)) void name(sb_noise_key key, word x[4]) {          \
        const uint32_t *k = key.words;                                                             \
        const uint32_t keys[] = {k[0], k[1], k[2], k[3], 0x1BD11BDA ^ k[0] ^ k[1] ^ k[2] ^ k[3]};  \
        _Pragma("GCC unroll 16") for (uint32_t round = 0; round < THREEFRY_ROUNDS; round++) {      \
            if (round % 4 == 0) {                                                                  \
                x[0] += keys[round / 4];                                                           \
                x[1] += keys[(round / 4 + 1) % 5];                                                 \
                x[2] += keys[(round / 4 + 2) % 5];                                                 \
                x[3] += keys[(round / 4 + 3) % 5] + round / 4;                                     \
            }                                                                                      \
            THREEFRY_MIX(x[0], x[round % 2 ? 3 : 1], threefry_turns[round % 8][0]);                \
            THREEFRY_MIX(x[2], x[round % 2 ? 1 : 3], threefry_turns[round % 8][1]);                \
        }                                                                                          \
    }

// Least-squares fits at Chebyshev nodes, highest power first; each is good to 7e-8.
// sin(x pi/2) / x and cos(x pi/2) in powers of x^2, for |x| <= 1:
static const float sine_terms[] = {0.000151675122F, -0.00467415061F, 0.0796899199F, -0.645963788F,
                                   1.57079637F};
static const float cosine_terms[] = {-2.38245357e-05F, 0.000917723868F, -0.0208626874F,
                                     0.253669322F,     -1.23370051F,    1.0F};
// -2 log(1 + x) / x in powers of x, for 1 + x between sqrt(1/2) and sqrt(2):
static const float log_terms[] = {-0.17487891F,  0.287546605F,  -0.298981905F,
                                  0.331213921F,  -0.399139553F, 0.500043094F,
                                  -0.666683674F, 0.999999762F,  -2.0F};
static const float minus_log_4 = -1.38629436F;

enum {
    ROOT_HALF_BITS = 0x3f3504f3, // sqrt(1/2) as a float
    MANTISSA_BITS = 23,
    QUARTER_TURN = 1 << 30,
    FINE_RADIUS_MASK = 0x1ff, // these bits of the angle's word extend the radius's word
};

// The compiler vectorises these two where it is given a constant shape.
static inline void add_rows_loop(float *restrict out, size_t steps, size_t stride, size_t width,
                                 const float *restrict rows, float gain) {
    for (size_t step = 0; step < steps; step++)
        for (size_t n = 0; n < width; n++)
            out[step * stride + n] += gain * rows[step * width + n];
}

static inline void add_wave_loop(float *restrict out, size_t steps, size_t stride, size_t width,
                                 size_t parts, const float *restrict wave, float gain) {
    for (size_t step = 0; step < steps; step++)
        for (size_t n = 0; n < width; n += parts)
            for (size_t part = 0; part < parts; part++)
                out[step * stride + n + part] += gain * wave[2 * step + part];
}

#endif
