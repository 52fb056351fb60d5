// Integer codes of 1, 2 or 4 bytes in vector registers. Only for *_vector.c files.
#ifndef SB_KERNEL_VECTOR_CODES_H
#define SB_KERNEL_VECTOR_CODES_H

#include "kernel/vector.h"

INLINE ints load_codes(const void *from, size_t bytes) {
    return bytes == 1 ? load_int8(from) : bytes == 2 ? load_int16(from) : (ints)load(from);
}

// The codes must fit.
INLINE void store_codes(void *to, ints codes, size_t bytes) {
    if (bytes == 4) {
        memcpy(to, &codes, sizeof codes);
        return;
    }
#if LANES == 16
    if (bytes == 1)
        _mm_storeu_si128(to, _mm512_cvtepi32_epi8((__m512i)codes));
    else
        _mm256_storeu_si256(to, _mm512_cvtepi32_epi16((__m512i)codes));
#elif LANES == 8
    __m128i shorts = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)codes),
                                     _mm256_extracti128_si256((__m256i)codes, 1));
    if (bytes == 1)
        _mm_storel_epi64(to, _mm_packs_epi16(shorts, shorts));
    else
        _mm_storeu_si128(to, shorts);
#else
    int16x4_t shorts = vmovn_s32(codes);
    int8x8_t octets = vmovn_s16(vcombine_s16(shorts, shorts));
    memcpy(to, bytes == 1 ? (void *)&octets : (void *)&shorts, LANES * bytes);
#endif
}

#endif
