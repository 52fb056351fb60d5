#include "kernel/spectrum.h"

#include "kernel/vector.h"

enum { BINS = LANES / 2 };

#define MIRRORED_LANE(i) (LANES - 2 - (i) / 2 * 2 + (i) % 2)
#define RE_LANE(i) ((i) / 2 * 2)
#define IM_LANE(i) ((i) / 2 * 2 + 1)
#define SIGN_OF_IM(i) ((i) % 2 ? INT32_MIN : 0)

INLINE floats conjugate(floats z) {
    return (floats)((ints)z ^ (ints){EACH_LANE(SIGN_OF_IM)});
}

INLINE floats reversed(floats z) {
    return __builtin_shufflevector(z, z, EACH_LANE(MIRRORED_LANE));
}

INLINE floats product(floats x, floats f) {
    floats crossed = swap_pairs(conjugate(x)) * __builtin_shufflevector(f, f, EACH_LANE(IM_LANE));
    return madd(x, __builtin_shufflevector(f, f, EACH_LANE(RE_LANE)), crossed);
}

// conj z[(size - k) mod size], for a vector of k from this one. At 0 the bins are not neighbours.
INLINE floats mirrored(const float *z, size_t size, size_t k) {
    floats v;
    if (k) {
        v = load(z + 2 * (size - k - (BINS - 1)));
    } else {
        v = load_some(z + 2 * (size - (BINS - 1)), LANES - 2);
        v[LANES - 2] = z[0];
        v[LANES - 1] = z[1];
    }
    return conjugate(reversed(v));
}

static void separate(const float *z, size_t size, size_t k, size_t end, float *a, float *b) {
    for (; k + BINS <= end; k += BINS) {
        floats p = load(z + 2 * k), q = mirrored(z, size, k);
        store(a + 2 * k, (p + q) * 0.5F);
        store(b + 2 * k, swap_pairs(p - q) * conjugate(splat(0.5F)));
    }
    if (k < end)
        sb_spectrum_generic.separate(z, size, k, end, a, b);
}

// The step that takes q to x[k] takes p back to conj x[size - k].
static void unpack(const float *z, size_t size, const float *factors, size_t first, size_t end,
                   float *x) {
    if (first || end < size) {
        sb_spectrum_generic.unpack(z, size, factors, first, end, x);
        return;
    }
    size_t k = 1;
    for (; 2 * (k + BINS - 1) <= size; k += BINS) {
        floats p = load(z + 2 * k), q = mirrored(z, size, k);
        floats step = product(p - q, load(factors + 2 * k));
        store(x + 2 * (size - k - (BINS - 1)), conjugate(reversed(p - step)));
        store(x + 2 * k, q + step);
    }
    sb_spectrum_generic.unpack(z, size, factors, 0, 1, x);
    sb_spectrum_generic.unpack(z, size, factors, k, size + 1 - k, x);
    sb_spectrum_generic.unpack(z, size, factors, size, end, x);
}

static void multiply(float *x, const float *factors, size_t count) {
    size_t at = 0, rest = 2 * count % LANES;
    for (; at + LANES <= 2 * count; at += LANES)
        store(x + at, product(load(x + at), load(factors + at)));
    if (rest)
        store_some(x + at, product(load_some(x + at, rest), load_some(factors + at, rest)), rest);
}

const sb_spectrum_kernels SB_THIS_PATH(sb_spectrum) = {separate, unpack, multiply};
