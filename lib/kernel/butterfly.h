// Small Fourier transforms of complex vectors held in registers. Only for dft_vector.c.
#ifndef SB_KERNEL_BUTTERFLY_H
#define SB_KERNEL_BUTTERFLY_H

#include "kernel/vector.h"

typedef struct {
    floats re, im;
} pair;

INLINE pair add(pair a, pair b) {
    return (pair){a.re + b.re, a.im + b.im};
}

INLINE pair sub(pair a, pair b) {
    return (pair){a.re - b.re, a.im - b.im};
}

// a - jb and a + jb
INLINE pair sub_j(pair a, pair b) {
    return (pair){a.re + b.im, a.im - b.re};
}

INLINE pair add_j(pair a, pair b) {
    return (pair){a.re - b.im, a.im + b.re};
}

// a + k b
INLINE pair add_scaled(pair a, float k, pair b) {
    return (pair){madd(splat(k), b.re, a.re), madd(splat(k), b.im, a.im)};
}

INLINE pair times(pair a, floats re, floats im) {
    return (pair){madd(a.re, re, -(a.im * im)), madd(a.re, im, a.im * re)};
}

INLINE pair times_minus_j(pair a) {
    return (pair){a.im, -a.re};
}

static const float root_half = 0.70710678118654752F;

INLINE void butterfly2(pair *v) {
    pair a = v[0], b = v[1];
    v[0] = add(a, b);
    v[1] = sub(a, b);
}

INLINE void butterfly3(pair *v) {
    const float sine = 0.86602540378443865F;
    pair sum = add(v[1], v[2]), turned = times_minus_j(sub(v[1], v[2]));
    pair middle = add_scaled(v[0], -0.5F, sum);
    v[0] = add(v[0], sum);
    v[1] = add_scaled(middle, sine, turned);
    v[2] = add_scaled(middle, -sine, turned);
}

// On v[0], v[stride], ...
INLINE void butterfly4(pair *v, size_t stride) {
    pair even_sum = add(v[0], v[2 * stride]), even_difference = sub(v[0], v[2 * stride]);
    pair odd_sum = add(v[stride], v[3 * stride]), odd_difference = sub(v[stride], v[3 * stride]);
    v[0] = add(even_sum, odd_sum);
    v[stride] = sub_j(even_difference, odd_difference);
    v[2 * stride] = sub(even_sum, odd_sum);
    v[3 * stride] = add_j(even_difference, odd_difference);
}

INLINE void butterfly5(pair *v) {
    const float cos1 = 0.30901699437494742F, cos2 = -0.80901699437494742F;
    const float sin1 = 0.95105651629515357F, sin2_over_sin1 = 0.61803398874989485F;
    pair sum1 = add(v[1], v[4]), difference1 = sub(v[1], v[4]);
    pair sum2 = add(v[2], v[3]), difference2 = sub(v[2], v[3]);
    pair even1 = add_scaled(add_scaled(v[0], cos1, sum1), cos2, sum2);
    pair even2 = add_scaled(add_scaled(v[0], cos2, sum1), cos1, sum2);
    pair odd1 = times_minus_j(add_scaled(difference1, sin2_over_sin1, difference2));
    pair odd2 = times_minus_j(add_scaled(difference2, -sin2_over_sin1, difference1));
    v[0] = add(v[0], add(sum1, sum2));
    v[1] = add_scaled(even1, sin1, odd1);
    v[4] = add_scaled(even1, -sin1, odd1);
    v[2] = add_scaled(even2, -sin1, odd2);
    v[3] = add_scaled(even2, sin1, odd2);
}

INLINE void butterfly8(pair *v) {
    butterfly4(v, 2);
    butterfly4(v + 1, 2);
    pair even[4] = {v[0], v[2], v[4], v[6]}, odd0 = v[1], odd2 = v[5];
    // Turned by 1/8 and 3/8, but for a factor of root_half.
    pair odd1 = sub_j(v[3], v[3]), odd3 = add_j(v[7], v[7]);
    v[0] = add(even[0], odd0);
    v[4] = sub(even[0], odd0);
    v[1] = add_scaled(even[1], root_half, odd1);
    v[5] = add_scaled(even[1], -root_half, odd1);
    v[2] = sub_j(even[2], odd2);
    v[6] = add_j(even[2], odd2);
    v[3] = add_scaled(even[3], -root_half, odd3);
    v[7] = add_scaled(even[3], root_half, odd3);
}

// As 2 and 5 share no factor, stepping through the points by those needs no twiddles.
INLINE void butterfly10(pair *v) {
    pair sums[5], differences[5];
    UNROLL
    for (size_t n = 0; n < 5; n++) {
        sums[n] = add(v[2 * n], v[(2 * n + 5) % 10]);
        differences[n] = sub(v[2 * n], v[(2 * n + 5) % 10]);
    }
    butterfly5(sums);
    butterfly5(differences);
    UNROLL
    for (size_t k = 0; k < 10; k++)
        v[k] = k % 2 ? differences[k % 5] : sums[k % 5];
}

// Times exp(-2j*pi*k/16), for the k that a 4 x 4 transform needs.
INLINE pair turn_sixteenths(pair a, size_t k) {
    static const float cosines[] = {1, 0.92387953251128676F, 0.70710678118654752F,
                                    0.38268343236508977F};
    if (k % 4)
        a = times(a, splat(cosines[k % 4]), splat(-cosines[4 - k % 4]));
    UNROLL
    for (size_t quarter = 0; quarter < k / 4; quarter++)
        a = times_minus_j(a);
    return a;
}

INLINE void butterfly16(pair *v) {
    pair table[16];
    UNROLL
    for (size_t column = 0; column < 4; column++) {
        butterfly4(v + column, 4);
        UNROLL
        for (size_t row = 0; row < 4; row++)
            table[4 * column + row] = turn_sixteenths(v[4 * row + column], row * column);
    }
    UNROLL
    for (size_t row = 0; row < 4; row++)
        butterfly4(table + row, 4);
    UNROLL
    for (size_t k = 0; k < 16; k++)
        v[k] = table[k];
}

INLINE void butterfly(pair *v, size_t radix) {
    if (radix == 2)
        butterfly2(v);
    else if (radix == 3)
        butterfly3(v);
    else if (radix == 4)
        butterfly4(v, 1);
    else if (radix == 5)
        butterfly5(v);
    else if (radix == 8)
        butterfly8(v);
    else if (radix == 10)
        butterfly10(v);
    else
        butterfly16(v);
}

// A square is transposed by swapping its off-diagonal blocks, at each block size down to 4, and
// then transposing within those.
#define UPPER_LANE(i) ((i)&BLOCK ? LANES + (i)-BLOCK : (i))
#define LOWER_LANE(i) ((i)&BLOCK ? LANES + (i) : (i) + BLOCK)
#define SWAP_BLOCKS(rows, size)                                                                    \
    UNROLL                                                                                         \
    for (size_t i = 0; i < LANES; i++) {                                                           \
        enum { BLOCK = (size) };                                                                   \
        if (i & BLOCK)                                                                             \
            continue;                                                                              \
        floats upper = (rows)[i], lower = (rows)[i + BLOCK];                                       \
        (rows)[i] = __builtin_shufflevector(upper, lower, EACH_LANE(UPPER_LANE));                  \
        (rows)[i + BLOCK] = __builtin_shufflevector(upper, lower, EACH_LANE(LOWER_LANE));          \
    }

INLINE void transpose(floats *rows) {
#if LANES >= 16
    SWAP_BLOCKS(rows, 8)
#endif
#if LANES >= 8
    SWAP_BLOCKS(rows, 4)
#endif
    UNROLL
    for (floats *v = rows; v < rows + LANES; v += 4) {
        floats even01 = quad_evens(v[0], v[1]), odd01 = quad_odds(v[0], v[1]);
        floats even23 = quad_evens(v[2], v[3]), odd23 = quad_odds(v[2], v[3]);
        v[0] = quad_evens(even01, even23);
        v[1] = quad_evens(odd01, odd23);
        v[2] = quad_odds(even01, even23);
        v[3] = quad_odds(odd01, odd23);
    }
}

#endif
