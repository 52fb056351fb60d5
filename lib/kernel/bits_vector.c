// Each loop here is specialised by constant arguments into one that the compiler vectorises.
#include "kernel/bits.h"
#include "kernel/vector.h"

// Words of any alignment, which may overlay bytes.
typedef uint8_t word8;
typedef uint16_t word16 __attribute__((aligned(1), may_alias));
typedef uint32_t word32 __attribute__((aligned(1), may_alias));
typedef uint64_t word64 __attribute__((aligned(1), may_alias));

// Ones in the lowest `width` bits of every `period` bits.
INLINE uint64_t stripes(int width, int period) {
    uint64_t starts = period == 64 ? 1 : UINT64_MAX / ((UINT64_C(1) << period) - 1);
    return starts * ((UINT64_C(1) << width) - 1);
}

// The fields of one packed byte go to the bytes of a word: the two nibbles move apart, then the
// halves of those, and so on. Adding 128 - half and flipping the top bit subtracts half from each
// byte with no borrow between them. Packing retraces the steps.
// NOLINTBEGIN(bugprone-macro-parentheses): `word` is a type
#define DEFINE_FIELDS(bits, log2_bits, word)                                                       \
    static void unpack_##bits(const uint8_t *restrict packed, size_t count, word *restrict out) {  \
        const word ones = (word)stripes(1, 8);                                                     \
        for (size_t i = 0; i < count; i++) {                                                       \
            word x = packed[i];                                                                    \
            UNROLL                                                                                 \
            for (int step = 2; step >= (log2_bits); step--) {                                      \
                int width = 1 << step, apart = 8 * width / (bits);                                 \
                x = (word)(x | x << (apart - width)) & (word)stripes(width, apart);                \
            }                                                                                      \
            out[i] = (word)(x + ones * (128 - (1 << ((bits)-1)))) ^ (word)(ones * 128);            \
        }                                                                                          \
    }                                                                                              \
    static void pack_##bits(const word *restrict in, size_t count, uint8_t *restrict packed) {     \
        for (size_t i = 0; i < count; i++) {                                                       \
            word x = in[i] ^ (word)(stripes(1, 8) << ((bits)-1));                                  \
            UNROLL                                                                                 \
            for (int step = (log2_bits); step <= 2; step++) {                                      \
                int width = 1 << step, apart = 8 * width / (bits);                                 \
                x &= (word)stripes(width, apart);                                                  \
                x |= x >> (apart - width);                                                         \
            }                                                                                      \
            packed[i] = (uint8_t)x;                                                                \
        }                                                                                          \
    }

DEFINE_FIELDS(1, 0, word64)
DEFINE_FIELDS(2, 1, word32)
DEFINE_FIELDS(4, 2, word16)
DEFINE_FIELDS(8, 3, word8)
// NOLINTEND(bugprone-macro-parentheses)

static void flip_signs(const word16 *restrict in, size_t count, word16 *restrict out) {
    for (size_t i = 0; i < count; i++)
        out[i] = in[i] ^ 0x8000;
}

static void widen(const uint8_t *restrict packed, size_t count, word16 *restrict codes) {
    for (size_t i = 0; i < count; i++)
        codes[i] = (uint16_t)(packed[i] - 128);
}

static void narrow(const word16 *restrict codes, size_t count, uint8_t *restrict packed) {
    for (size_t i = 0; i < count; i++)
        packed[i] = (uint8_t)(codes[i] + 128);
}

static void unpack(const uint8_t *packed, size_t bytes, int bits, size_t code_bytes, void *codes) {
    if (bits == 1)
        unpack_1(packed, bytes, codes);
    else if (bits == 2)
        unpack_2(packed, bytes, codes);
    else if (bits == 4)
        unpack_4(packed, bytes, codes);
    else if (bits == 16)
        flip_signs((const word16 *)packed, bytes / 2, codes);
    else if (code_bytes == 1)
        unpack_8(packed, bytes, codes);
    else
        widen(packed, bytes, codes);
}

static void pack(const void *codes, size_t bytes, int bits, size_t code_bytes, uint8_t *packed) {
    if (bits == 1)
        pack_1(codes, bytes, packed);
    else if (bits == 2)
        pack_2(codes, bytes, packed);
    else if (bits == 4)
        pack_4(codes, bytes, packed);
    else if (bits == 16)
        flip_signs(codes, bytes / 2, (word16 *)packed);
    else if (code_bytes == 1)
        pack_8(codes, bytes, packed);
    else
        narrow(codes, bytes, packed);
}

INLINE void move_units(const char *restrict in, size_t pairs, size_t unit, char *restrict out,
                       bool parting) {
    for (size_t i = 0; i < pairs; i++)
        UNROLL
    for (size_t half = 0; half < 2; half++) {
        size_t apart = (half * pairs + i) * unit, together = (2 * i + half) * unit;
        memcpy(out + (parting ? apart : together), in + (parting ? together : apart), unit);
    }
}

INLINE void move_any_units(const void *in, size_t pairs, size_t unit, void *out, bool parting) {
    if (unit == 1)
        move_units(in, pairs, 1, out, parting);
    else if (unit == 2)
        move_units(in, pairs, 2, out, parting);
    else if (unit == 4)
        move_units(in, pairs, 4, out, parting);
    else
        move_units(in, pairs, 8, out, parting);
}

static void riffle(const void *in, size_t pairs, size_t unit, void *out) {
    move_any_units(in, pairs, unit, out, false);
}

static void unriffle(const void *in, size_t pairs, size_t unit, void *out) {
    move_any_units(in, pairs, unit, out, true);
}

const sb_bits_kernels SB_THIS_PATH(sb_bits) = {unpack, pack, riffle, unriffle};
