// Every path of the bit-packing kernels against the reference, and that against a real VDIF byte.
#include "kernel/bits.h"
#include "check.h"

#include <string.h>

enum { MOST_BYTES = 700, ROOM = 16 * MOST_BYTES + 64 };
static _Alignas(8) uint8_t in[ROOM], expected[ROOM], actual[ROOM];

static void scramble(void) {
    for (size_t i = 0; i < ROOM; i++) {
        in[i] = (uint8_t)random_bits();
        expected[i] = actual[i] = (uint8_t)random_bits();
    }
}

static void check_fields(const sb_bits_kernels *kernels, int bits, size_t code_bytes) {
    size_t bytes = 2 * (size_t)random_between(0, MOST_BYTES / 2), skew = random_bits() % 8;
    scramble();
    sb_bits_generic.unpack(in + skew, bytes, bits, code_bytes, expected + 2);
    kernels->unpack(in + skew, bytes, bits, code_bytes, actual + 2);
    CHECK(memcmp(expected, actual, ROOM) == 0);
    kernels->pack(expected + 2, bytes, bits, code_bytes, actual);
    CHECK(memcmp(in + skew, actual, bytes) == 0);

    scramble();
    sb_bits_generic.pack(in + 2, bytes, bits, code_bytes, expected + skew);
    kernels->pack(in + 2, bytes, bits, code_bytes, actual + skew);
    CHECK(memcmp(expected, actual, ROOM) == 0);
}

static void check_riffle(const sb_bits_kernels *kernels, size_t unit) {
    size_t pairs = (size_t)random_between(0, MOST_BYTES), skew = random_bits() % 8;
    scramble();
    sb_bits_generic.riffle(in + skew, pairs, unit, expected);
    kernels->riffle(in + skew, pairs, unit, actual);
    CHECK(memcmp(expected, actual, ROOM) == 0);
    kernels->unriffle(expected, pairs, unit, actual);
    CHECK(memcmp(in + skew, actual, 2 * pairs * unit) == 0);
}

int main(void) {
    int8_t codes[4];
    sb_bits_generic.unpack((const uint8_t[]){0x2a}, 1, 2, 1, codes);
    CHECK(memcmp(codes, (const int8_t[]){0, 0, 0, -2}, 4) == 0);
    sb_bits_generic.riffle("abAB", 2, 1, codes);
    CHECK(memcmp(codes, "aAbB", 4) == 0);

    for (sb_cpu path = 0; path < SB_CPU_PATHS; path++)
        for (int trial = 0; trial < 30 && sb_cpu_supports(path); trial++) {
            const sb_bits_kernels *kernels = SB_KERNELS(sb_bits, path);
            for (int power = 1; power <= 8; power *= 2) {
                check_fields(kernels, power, 1);
                check_riffle(kernels, (size_t)power);
            }
            check_fields(kernels, 8, 2);
            check_fields(kernels, 16, 2);
        }
    return 0;
}
