#include "kernel/bits.h"

#include <string.h>

static void unpack(const uint8_t *packed, size_t bytes, int bits, size_t code_bytes, void *codes) {
    for (size_t i = 0; i < bytes * 8 / bits; i++) {
        size_t bit = i * bits;
        int field = packed[bit / 8] | (bits == 16 ? packed[bit / 8 + 1] << 8 : 0);
        int code = (field >> bit % 8 & ((1 << bits) - 1)) - (1 << (bits - 1));
        if (code_bytes == 1)
            ((int8_t *)codes)[i] = (int8_t)code;
        else
            ((int16_t *)codes)[i] = (int16_t)code;
    }
}

static void pack(const void *codes, size_t bytes, int bits, size_t code_bytes, uint8_t *packed) {
    memset(packed, 0, bytes);
    for (size_t i = 0; i < bytes * 8 / bits; i++) {
        size_t bit = i * bits;
        int code = code_bytes == 1 ? ((const int8_t *)codes)[i] : ((const int16_t *)codes)[i];
        unsigned field = (unsigned)(code + (1 << (bits - 1))) & ((1U << bits) - 1);
        packed[bit / 8] |= (uint8_t)(field << bit % 8);
        if (bits == 16)
            packed[bit / 8 + 1] = (uint8_t)(field >> 8);
    }
}

static void riffle(const void *in, size_t pairs, size_t unit, void *out) {
    for (size_t i = 0; i < 2 * pairs; i++)
        memcpy((char *)out + i * unit, (const char *)in + (i % 2 * pairs + i / 2) * unit, unit);
}

static void unriffle(const void *in, size_t pairs, size_t unit, void *out) {
    for (size_t i = 0; i < 2 * pairs; i++)
        memcpy((char *)out + (i % 2 * pairs + i / 2) * unit, (const char *)in + i * unit, unit);
}

const sb_bits_kernels sb_bits_generic = {unpack, pack, riffle, unriffle};
