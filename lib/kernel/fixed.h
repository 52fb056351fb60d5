// The two steps of all integer arithmetic: dropping low bits, and fitting into a width.
#ifndef SB_KERNEL_FIXED_H
#define SB_KERNEL_FIXED_H

#include "base/integer.h"

// Zero is "not given", which acts as the safe rule: even, and saturate.
typedef enum { SB_ROUND_UNSET, SB_ROUND_FLOOR, SB_ROUND_AWAY, SB_ROUND_EVEN } sb_rounding;
typedef enum {
    SB_FIT_UNSET,
    SB_FIT_WRAP,
    SB_FIT_KEEPSIGN,
    SB_FIT_SATURATE,
    SB_FIT_CASPER
} sb_fitting;

// The options of integer mode. Zero means not given; `bits` turns the mode on.
typedef struct {
    int64_t bits;
    sb_rounding round;
    sb_fitting overflow;
} sb_integer_options;

// x / 2^n, rounded. For n <= 0 it is the exact left shift.
static inline sb_wide sb_drop(sb_wide x, int n, sb_rounding rule) {
    if (n <= 0)
        return x * ((sb_wide)1 << -n);
    sb_wide half = (sb_wide)1 << (n - 1);
    if (rule == SB_ROUND_FLOOR)
        return x >> n;
    if (rule == SB_ROUND_AWAY)
        return (x + half - (x < 0)) >> n;
    return (x + half - 1 + (x >> n & 1)) >> n;
}

// Forces x into `bits` bits, adding 1 to *overflows if that changes it. SB_FIT_CASPER saturates
// here; its caller wraps first.
static inline sb_wide sb_fit(sb_wide x, int bits, sb_fitting rule, uint64_t *overflows) {
    sb_wide top = (sb_wide)1 << (bits - 1);
    if (-top <= x && x < top)
        return x;
    ++*overflows;
    if (rule == SB_FIT_WRAP)
        return ((x + top) & (2 * top - 1)) - top;
    if (rule == SB_FIT_KEEPSIGN)
        return (x & (top - 1)) - (x < 0 ? top : 0);
    return x < 0 ? -top : top - 1;
}

#endif
