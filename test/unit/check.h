// What the C tests share: a check that names its line, and seeded random numbers.
#ifndef SB_TEST_CHECK_H
#define SB_TEST_CHECK_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition);                \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

// A 64-bit linear congruential generator; only its high bits are used.
static inline uint32_t random_bits(void) {
    static uint64_t state = 1;
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(state >> 32);
}

// From low to high, both included.
static inline int64_t random_between(int64_t low, int64_t high) {
    return low + (int64_t)(random_bits() % (uint64_t)(high - low + 1));
}

// From -1 to 1.
static inline float random_float(void) {
    return (float)(int32_t)random_bits() * 0x1p-31F;
}

#endif
