#include "base/ratio.h"

#include <math.h>

static const sb_ratio no_value = {0, 0};

// Two bits of headroom let callers negate, and add one, without checking.
static bool fits(sb_wide n) {
    const sb_wide limit = (sb_wide)1 << 125;
    return -limit < n && n < limit;
}

sb_ratio sb_fraction(sb_wide num, sb_wide den) {
    if (!den || !fits(num) || !fits(den))
        return no_value;
    sb_wide common = den < 0 ? -sb_gcd(num, den) : sb_gcd(num, den);
    return (sb_ratio){num / common, den / common};
}

sb_ratio sb_add(sb_ratio a, sb_ratio b) {
    if (!a.den || !b.den)
        return no_value;
    sb_wide common = sb_gcd(a.den, b.den), left, right, num, den;
    if (__builtin_mul_overflow(a.num, b.den / common, &left) ||
        __builtin_mul_overflow(b.num, a.den / common, &right) ||
        __builtin_add_overflow(left, right, &num) ||
        __builtin_mul_overflow(a.den, b.den / common, &den))
        return no_value;
    return sb_fraction(num, den);
}

sb_ratio sb_sub(sb_ratio a, sb_ratio b) {
    return sb_add(a, (sb_ratio){-b.num, b.den});
}

sb_ratio sb_mul(sb_ratio a, sb_ratio b) {
    if (!a.den || !b.den)
        return no_value;
    sb_wide ab = sb_gcd(a.num, b.den), ba = sb_gcd(b.num, a.den), num, den;
    if (__builtin_mul_overflow(a.num / ab, b.num / ba, &num) ||
        __builtin_mul_overflow(a.den / ba, b.den / ab, &den))
        return no_value;
    return sb_fraction(num, den);
}

sb_ratio sb_div(sb_ratio a, sb_ratio b) {
    return b.den ? sb_mul(a, sb_fraction(b.den, b.num)) : no_value;
}

sb_ratio sb_scale(sb_ratio a, sb_wide num, sb_wide den) {
    return sb_mul(a, sb_fraction(num, den));
}

sb_ratio sb_wrap(sb_ratio a, sb_ratio period) {
    sb_ratio periods = sb_div(a, period);
    return sb_mul(sb_sub(periods, sb_whole(sb_floor(periods))), period);
}

static sb_wide remainder_of(sb_ratio a) {
    sb_wide rest = a.num % a.den;
    return rest < 0 ? rest + a.den : rest;
}

// Compares continued fractions term by term, so that nothing is multiplied.
int sb_compare(sb_ratio a, sb_ratio b) {
    if (!a.den || !b.den)
        return 0;
    for (int sign = 1;; sign = -sign) {
        sb_wide whole_a = sb_floor(a), whole_b = sb_floor(b);
        if (whole_a != whole_b)
            return whole_a < whole_b ? -sign : sign;
        sb_wide rest_a = remainder_of(a), rest_b = remainder_of(b);
        if (!rest_a || !rest_b)
            return sign * ((rest_a != 0) - (rest_b != 0));
        a = (sb_ratio){a.den, rest_a};
        b = (sb_ratio){b.den, rest_b};
    }
}

sb_wide sb_floor(sb_ratio a) {
    return a.den ? sb_floor_div(a.num, a.den) : 0;
}

sb_wide sb_ceil(sb_ratio a) {
    return a.den ? sb_ceil_div(a.num, a.den) : 0;
}

double sb_to_double(sb_ratio a) {
    const sb_wide exact = (sb_wide)1 << 53;
    if (!a.den)
        return NAN;
    if (-exact < a.num && a.num < exact && a.den < exact)
        return (double)a.num / (double)a.den; // rounds once
    return (double)((long double)a.num / (long double)a.den);
}

sb_phase sb_phase_of(sb_ratio turns) {
    if (!turns.den)
        return 0;
    sb_wide rest = remainder_of(turns);
    sb_phase phase = 0;
    for (int bit = 0; bit < 128; bit++) {
        rest *= 2;
        phase = 2 * phase + (rest >= turns.den);
        if (rest >= turns.den)
            rest -= turns.den;
    }
    return phase + (2 * rest >= turns.den);
}

double sb_phase_turns(sb_phase phase) {
    return (double)(int64_t)((phase + ((sb_phase)1 << 63)) >> 64) * 0x1p-64;
}

static sb_text decimal(sb_wide n) {
    const int64_t group = INT64_C(1000000000000000000);
    if (-group < n && n < group)
        return sb_format("%lld", (long long)n);
    long long low = (long long)(n % group);
    return sb_format("%s%018lld", decimal(n / group).text, low < 0 ? -low : low);
}

sb_text sb_exact(sb_ratio a) {
    if (a.den == 1)
        return decimal(a.num);
    return sb_format("%s/%s", decimal(a.num).text, decimal(a.den).text);
}

sb_text sb_with_prefix(double value, const char *unit) {
    static const char *const prefixes[] = {"p", "n", "u", "m", "", "k", "M", "G", "T"};
    size_t at = 4;
    for (; fabs(value) >= 1000 && at + 1 < SB_COUNT(prefixes); at++)
        value /= 1000;
    for (; value != 0 && fabs(value) < 1 && at > 0; at--)
        value *= 1000;
    return sb_format("%.9g %s%s", value, prefixes[at], unit);
}

sb_text sb_hertz(sb_ratio a) {
    double value = sb_to_double(a);
    return fabs(value) < 1 ? sb_format("%.9g Hz", value) : sb_with_prefix(value, "Hz");
}

sb_text sb_seconds(sb_ratio a) {
    double value = sb_to_double(a);
    return fabs(value) >= 1 ? sb_format("%.9g s", value) : sb_with_prefix(value, "s");
}
