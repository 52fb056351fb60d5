// Exact rationals, for rates, frequencies and times.
#ifndef SB_BASE_RATIO_H
#define SB_BASE_RATIO_H

#include "base/error.h"
#include "base/integer.h"

// In lowest terms with den > 0. A zero den means "no value": an option that was not given, or an
// overflow or a division by zero. Like NaN it spreads, so one check at the end of a sum is enough.
typedef struct {
    sb_wide num, den;
} sb_ratio;

static inline sb_ratio sb_whole(sb_wide n) {
    return (sb_ratio){n, 1};
}

static inline bool sb_has_value(sb_ratio a) {
    return a.den != 0;
}

static inline bool sb_is_whole(sb_ratio a) {
    return a.den == 1;
}

static inline bool sb_equal(sb_ratio a, sb_ratio b) {
    return a.num == b.num && a.den == b.den;
}

sb_ratio sb_fraction(sb_wide num, sb_wide den);
sb_ratio sb_add(sb_ratio a, sb_ratio b);
sb_ratio sb_sub(sb_ratio a, sb_ratio b);
sb_ratio sb_mul(sb_ratio a, sb_ratio b);
sb_ratio sb_div(sb_ratio a, sb_ratio b);
// a * num / den
sb_ratio sb_scale(sb_ratio a, sb_wide num, sb_wide den);
// a modulo a positive period, in [0, period)
sb_ratio sb_wrap(sb_ratio a, sb_ratio period);
// Negative, zero or positive as a <, == or > b. Never overflows; 0 if either has no value.
int sb_compare(sb_ratio a, sb_ratio b);
// These give 0 for no value, and sb_to_double gives NaN.
sb_wide sb_floor(sb_ratio a);
sb_wide sb_ceil(sb_ratio a);
double sb_to_double(sb_ratio a);

// A phase in units of 2^-128 turn. It wraps by itself, so start + step * index is within 2^-65
// turn of the exact phase at every index.
typedef sb_uwide sb_phase;

sb_phase sb_phase_of(sb_ratio turns);
// In turns, from -1/2 to 1/2.
double sb_phase_turns(sb_phase phase);

sb_text sb_exact(sb_ratio a);   // "9/2" or "800000000"
sb_text sb_hertz(sb_ratio a);   // "62.5 MHz", for people
sb_text sb_seconds(sb_ratio a); // "48 ms"
sb_text sb_with_prefix(double value, const char *unit);

#endif
