// Integer helpers that C lacks.
#ifndef SB_BASE_INTEGER_H
#define SB_BASE_INTEGER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

__extension__ typedef __int128 sb_wide;
__extension__ typedef unsigned __int128 sb_uwide;

#define SB_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SB_MAX(a, b) ((a) > (b) ? (a) : (b))
#define SB_COUNT(array) (sizeof(array) / sizeof *(array))

// These three take a positive divisor and round as mathematics does, for negative a too.
static inline sb_wide sb_floor_div(sb_wide a, sb_wide divisor) {
    sb_wide quotient = divisor == 1 ? a : a / divisor;
    return quotient - (quotient * divisor > a);
}

static inline sb_wide sb_ceil_div(sb_wide a, sb_wide divisor) {
    return -sb_floor_div(-a, divisor);
}

static inline int64_t sb_mod(sb_wide a, int64_t divisor) {
    int64_t rest = (int64_t)(a % divisor);
    return rest < 0 ? rest + divisor : rest;
}

static inline sb_wide sb_gcd(sb_wide a, sb_wide b) {
    while (b) {
        sb_wide rest = a % b;
        a = b;
        b = rest;
    }
    return a < 0 ? -a : a;
}

static inline size_t sb_round_up(size_t n, size_t multiple) {
    return (n + multiple - 1) / multiple * multiple;
}

static inline bool sb_is_power_of_two(uint64_t n) {
    return n && !(n & (n - 1));
}

// The smallest k with 2^k >= n.
static inline int sb_ceil_log2(uint64_t n) {
    return n <= 1 ? 0 : 64 - __builtin_clzll(n - 1);
}

// Mirrors the bits of an index into a table whose size is a power of two.
static inline size_t sb_bit_reverse(size_t index, size_t size) {
    size_t mirrored = 0;
    for (; size > 1; size /= 2, index /= 2)
        mirrored = 2 * mirrored + index % 2;
    return mirrored;
}

#endif
