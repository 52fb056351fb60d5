#include "stage/pattern.h"

enum { DEGREE = SB_PRBS_DEGREE, TAP = 28 };
static const uint32_t period = (UINT32_C(1) << DEGREE) - 1;

// Multiplies polynomials over GF(2), modulo the recurrence's x^31 + x^3 + 1.
static uint32_t multiply(uint32_t a, uint32_t b) {
    uint64_t product = 0;
    for (; b; b &= b - 1)
        product ^= (uint64_t)a << __builtin_ctz(b);
    for (uint64_t high; (high = product >> DEGREE);)
        product = (product & period) ^ high ^ high << (DEGREE - TAP);
    return (uint32_t)product;
}

// Bits [position, position + 31), the earliest highest. The terms of x^n name those of the first
// 31 bits whose sum is b[n], and these are all 1.
static uint32_t register_at(uint32_t position) {
    uint32_t power = 1, state = 0;
    for (int bit = DEGREE - 1; bit >= 0; bit--)
        power = multiply(multiply(power, power), 1 + (position >> bit & 1));
    for (int bit = 0; bit < DEGREE; bit++, power = multiply(power, 2))
        state = 2 * state + (uint32_t)__builtin_parity(power);
    return state;
}

uint64_t sb_prbs_take(uint32_t *state, int count) {
    uint64_t bits = 0;
    while (count) {
        int now = SB_MIN(count, TAP);
        uint32_t oldest = *state >> (DEGREE - now), tapped = *state >> (TAP - now);
        *state = (*state << now | ((oldest ^ tapped) & ((1U << now) - 1))) & period;
        bits = bits << now | oldest;
        count -= now;
    }
    return bits;
}

static int64_t as_code(uint64_t word, int bits) {
    return (int64_t)(word << (64 - bits)) >> (64 - bits);
}

void sb_pattern_codes(sb_pattern pattern, const sb_header *header, int64_t first, size_t count,
                      int64_t *codes) {
    int bits = header->bits ? header->bits : SB_FLOAT_PATTERN_BITS;
    size_t numbers = count << header->is_complex;
    if (pattern == SB_PATTERN_COUNTER) {
        for (size_t n = 0; n < numbers; n++)
            codes[n] = as_code((uint64_t)first + (n >> header->is_complex), bits);
        return;
    }
    sb_wide position = (sb_wide)first * (bits << header->is_complex);
    uint32_t state = register_at((uint32_t)sb_mod(position, period));
    for (size_t n = 0; n < numbers; n++)
        codes[n] = as_code(sb_prbs_take(&state, bits), bits);
}
