// One vocabulary for every vector path, over GCC's vector extensions. Only for *_vector.c files.
//
// Nothing is fused unless it is written with madd, and madd_one rounds as one lane of madd does. So
// a scalar tail can give the same bits as the vector body.
#ifndef SB_KERNEL_VECTOR_H
#define SB_KERNEL_VECTOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

// EACH_LANE(f) is f(0), f(1), ..., for the index lists of __builtin_shufflevector.
#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES 16
#define REGISTERS 32
#define SB_THIS_PATH(family) family##_avx512
#define EACH_LANE(f)                                                                               \
    f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7), f(8), f(9), f(10), f(11), f(12), f(13), f(14), \
        f(15)
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES 8
#define REGISTERS 16
#define SB_THIS_PATH(family) family##_avx2
#define EACH_LANE(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#else
#include <arm_neon.h>
#define LANES 4
#define REGISTERS 32
#define SB_THIS_PATH(family) family##_neon
#define EACH_LANE(f) f(0), f(1), f(2), f(3)
#endif

#define INLINE static inline __attribute__((always_inline))
#if defined(__clang__)
#pragma clang diagnostic ignored "-Wpass-failed" // a loop left rolled is only slower
#define UNROLL _Pragma("clang loop unroll(full)")
#else
#define UNROLL _Pragma("GCC unroll 64")
#endif
// Stops the compiler from loading a value again for each of its uses.
#if defined(__x86_64__)
#define KEEP_IN_REGISTER(value) __asm__("" : "+v"(value))
#else
#define KEEP_IN_REGISTER(value) __asm__("" : "+w"(value))
#endif
// Hides a pointer's value, so that no register goes to what was loaded or worked out from it.
#define FORGET(pointer) __asm__("" : "+r"(pointer))

typedef float floats __attribute__((vector_size(4 * LANES)));
typedef int32_t ints __attribute__((vector_size(4 * LANES)));
typedef uint32_t uints __attribute__((vector_size(4 * LANES)));

INLINE floats splat(float x) {
    return x - (floats){0};
}

INLINE floats load(const float *from) {
    floats v;
    memcpy(&v, from, sizeof v);
    return v;
}

INLINE void store(float *to, floats v) {
    memcpy(to, &v, sizeof v);
}

// The first `count` lanes, up to LANES, touching no memory past them. The others load as zero.
INLINE floats load_some(const float *from, size_t count) {
#if LANES == 16
    return _mm512_maskz_loadu_ps((__mmask16)((1U << count) - 1), from);
#elif LANES == 8
    return _mm256_maskload_ps(from, (__m256i)((ints){EACH_LANE()} < (int)count));
#else
    floats v = {0};
    memcpy(&v, from, count * sizeof *from);
    return v;
#endif
}

INLINE void store_some(float *to, floats v, size_t count) {
#if LANES == 16
    _mm512_mask_storeu_ps(to, (__mmask16)((1U << count) - 1), v);
#elif LANES == 8
    // In pieces, since a masked store takes AMD's cores some twenty operations.
    if (count == LANES) {
        store(to, v);
        return;
    }
    __m128 rest = _mm256_castps256_ps128(v);
    if (count & 4) {
        _mm_storeu_ps(to, rest);
        rest = _mm256_extractf128_ps(v, 1);
    }
    if (count & 2) {
        _mm_storeu_si64(to + (count & 4), _mm_castps_si128(rest));
        rest = _mm_movehl_ps(rest, rest);
    }
    if (count & 1)
        _mm_store_ss(to + count - 1, rest);
#else
    memcpy(to, &v, count * sizeof *to);
#endif
}

INLINE ints load_int8(const int8_t *from) {
#if LANES == 16
    return (ints)_mm512_cvtepi8_epi32(_mm_loadu_si128((const void *)from));
#elif LANES == 8
    return (ints)_mm256_cvtepi8_epi32(_mm_loadl_epi64((const void *)from));
#else
    return (ints){from[0], from[1], from[2], from[3]};
#endif
}

INLINE ints load_some_int8(const int8_t *from, size_t count) {
#if LANES == 16
    return (ints)_mm512_cvtepi8_epi32(_mm_maskz_loadu_epi8((__mmask16)((1U << count) - 1), from));
#else
    // From pieces that may overlap, which needs no loop.
    const uint8_t *bytes = (const uint8_t *)from;
    uint64_t codes = 0;
    if (count >= 4) {
        uint32_t low, high;
        memcpy(&low, bytes, 4);
        memcpy(&high, bytes + count - 4, 4);
        codes = low | (uint64_t)high << 8 * (count - 4);
    } else if (count) {
        codes = bytes[0] | bytes[count / 2] << count / 2 * 8 | bytes[count - 1] << 8 * (count - 1);
    }
    return load_int8((const int8_t *)&codes);
#endif
}

INLINE ints load_int16(const int16_t *from) {
#if LANES == 16
    return (ints)_mm512_cvtepi16_epi32(_mm256_loadu_si256((const void *)from));
#elif LANES == 8
    return (ints)_mm256_cvtepi16_epi32(_mm_loadu_si128((const void *)from));
#else
    return (ints)vmovl_s16(vld1_s16(from));
#endif
}

// Lanes of a where a comparison held, and of b elsewhere.
INLINE floats choose(ints held, floats a, floats b) {
    return (floats)(((ints)a & held) | ((ints)b & ~held));
}

INLINE floats to_floats(ints v) {
    return __builtin_convertvector(v, floats);
}

// Floats, or 8-bit codes that become floats as they are loaded.
typedef struct {
    const void *array;
    bool is_int8;
} numbers;

INLINE floats load_numbers(numbers from, size_t at, size_t count) {
    const float *values = from.array;
    const int8_t *codes = from.array;
    if (from.is_int8)
        return to_floats(count == LANES ? load_int8(codes + at)
                                        : load_some_int8(codes + at, count));
    return count == LANES ? load(values + at) : load_some(values + at, count);
}

// a * b + c, rounded once
INLINE floats madd(floats a, floats b, floats c) {
#if LANES == 16
    return _mm512_fmadd_ps(a, b, c);
#elif LANES == 8
    return _mm256_fmadd_ps(a, b, c);
#else
    return vfmaq_f32(c, a, b);
#endif
}

INLINE float madd_one(float a, float b, float c) {
    return __builtin_fmaf(a, b, c);
}

// Lane i of these shuffles comes from this lane of a, then b.
#define EVEN_LANE(i) (2 * (i))
#define ODD_LANE(i) (2 * (i) + 1)
#define ZIP_LOW_LANE(i) ((i) / 2 + (i) % 2 * LANES)
#define ZIP_HIGH_LANE(i) (ZIP_LOW_LANE(i) + LANES / 2)
#define SWAPPED_LANE(i) ((i) ^ 1)

// evens and odds part complex numbers into re and im; zip_low and zip_high put them back.
INLINE floats evens(floats a, floats b) {
    return __builtin_shufflevector(a, b, EACH_LANE(EVEN_LANE));
}

INLINE floats odds(floats a, floats b) {
    return __builtin_shufflevector(a, b, EACH_LANE(ODD_LANE));
}

INLINE floats zip_low(floats a, floats b) {
    return __builtin_shufflevector(a, b, EACH_LANE(ZIP_LOW_LANE));
}

INLINE floats zip_high(floats a, floats b) {
    return __builtin_shufflevector(a, b, EACH_LANE(ZIP_HIGH_LANE));
}

// The same within each four lanes, which is much cheaper on AVX2. The parts then lie in the order
// of sb_quad_order.
#define QUAD_EVEN_LANE(i) ((i) / 4 * 4 + (i) % 2 * 2 + (i) / 2 % 2 * LANES)
#define QUAD_ODD_LANE(i) (QUAD_EVEN_LANE(i) + 1)
#define QUAD_LOW_LANE(i) ((i) / 4 * 4 + (i) / 2 % 2 + (i) % 2 * LANES)
#define QUAD_HIGH_LANE(i) (QUAD_LOW_LANE(i) + 2)

INLINE floats quad_evens(floats a, floats b) {
    return __builtin_shufflevector(a, b, EACH_LANE(QUAD_EVEN_LANE));
}

INLINE floats quad_odds(floats a, floats b) {
    return __builtin_shufflevector(a, b, EACH_LANE(QUAD_ODD_LANE));
}

INLINE floats quad_zip_low(floats a, floats b) {
    return __builtin_shufflevector(a, b, EACH_LANE(QUAD_LOW_LANE));
}

INLINE floats quad_zip_high(floats a, floats b) {
    return __builtin_shufflevector(a, b, EACH_LANE(QUAD_HIGH_LANE));
}

INLINE floats swap_pairs(floats a) {
    return __builtin_shufflevector(a, a, EACH_LANE(SWAPPED_LANE));
}

#endif
