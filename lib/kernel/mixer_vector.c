#include "kernel/mixer.h"

#include "kernel/vector.h"

enum { PAIRS = LANES / 2 };

#define REAL_LANE(i) ((i) / 2 * 2)
#define IMAGINARY_LANE(i) (REAL_LANE(i) + 1)
#define DOUBLED_PAIR_LANE(i) ((i) / 4 * 2 + (i) % 2)
#define FIRST_PAIR_LANE(i) ((i) % 2)
#define SIGN_OF_LANE(i) ((i) % 2 * 2 - 1)

INLINE floats load_up_to(const float *from, size_t count) {
    return count >= LANES ? load(from) : load_some(from, count);
}

INLINE void store_up_to(float *to, floats v, size_t count) {
    if (count >= LANES)
        store(to, v);
    else
        store_some(to, v, count);
}

// Samples [n, n + count), at most a vector of them, each times the phasor in its lanes.
INLINE void rotate_vector(float *out, const float *in, bool is_complex, floats phasors, size_t n,
                          size_t count) {
    floats product;
    if (is_complex) {
        floats x = load_up_to(in + 2 * n, 2 * count);
        floats cosines = __builtin_shufflevector(phasors, phasors, EACH_LANE(REAL_LANE));
        floats sines = __builtin_shufflevector(phasors, phasors, EACH_LANE(IMAGINARY_LANE));
        product = madd(swap_pairs(x), sines * (floats){EACH_LANE(SIGN_OF_LANE)}, x * cosines);
    } else {
        floats x = load_some(in + n, count);
        product = zip_low(x, x) * phasors;
    }
    store_up_to(out + 2 * n, product, 2 * count);
}

// With one or two signals a vector spans several steps.
INLINE void rotate_steps(float *out, const float *in, bool is_complex, const float *phasors,
                         size_t step, size_t steps, size_t signals) {
    floats w = load_up_to(phasors + 2 * step, 2 * steps);
    if (signals == 2)
        w = __builtin_shufflevector(w, w, EACH_LANE(DOUBLED_PAIR_LANE));
    rotate_vector(out, in, is_complex, w, step * signals, steps * signals);
}

INLINE void rotate_few(float *out, const float *in, bool is_complex, const float *phasors,
                       size_t steps, size_t signals) {
    size_t i = 0, each = PAIRS / signals;
    for (; i + each <= steps; i += each)
        rotate_steps(out, in, is_complex, phasors, i, each, signals);
    if (i < steps)
        rotate_steps(out, in, is_complex, phasors, i, steps - i, signals);
}

static void rotate_many(float *out, const float *in, bool is_complex, const float *phasors,
                        size_t steps, size_t signals) {
    for (size_t i = 0; i < steps; i++) {
        floats w = load_some(phasors + 2 * i, 2);
        w = __builtin_shufflevector(w, w, EACH_LANE(FIRST_PAIR_LANE));
        size_t n = i * signals, end = n + signals;
        for (; n + PAIRS <= end; n += PAIRS)
            rotate_vector(out, in, is_complex, w, n, PAIRS);
        if (n < end)
            rotate_vector(out, in, is_complex, w, n, end - n);
    }
}

static void rotate(float *out, const float *in, bool is_complex, const float *phasors, size_t steps,
                   size_t signals) {
    if (signals == 1)
        rotate_few(out, in, is_complex, phasors, steps, 1);
    else if (signals == 2)
        rotate_few(out, in, is_complex, phasors, steps, 2);
    else
        rotate_many(out, in, is_complex, phasors, steps, signals);
}

// The two parts of samples [i, i + count), at most a vector of them.
INLINE void load_parts(floats *re, floats *im, sb_mixer_input in, size_t i, size_t count) {
    size_t parts = in.is_complex ? 2 : 1;
    if (in.is_int8) {
        int16_t codes[LANES] = {0};
        memcpy(codes, (const int8_t *)in.samples + parts * i, parts * count);
        ints both = in.is_complex ? load_int16(codes) : load_int8((const int8_t *)codes);
        *re = to_floats(in.is_complex ? (ints)((uints)both << 24) >> 24 : both);
        *im = to_floats(both >> 8);
        return;
    }
    const float *from = (const float *)in.samples + parts * i;
    floats low = load_up_to(from, parts * count);
    floats high = parts * count > LANES ? load_up_to(from + LANES, 2 * count - LANES) : splat(0);
    *re = in.is_complex ? evens(low, high) : low;
    *im = odds(low, high);
}

INLINE void split_vector(float *re, float *im, sb_mixer_input in, sb_phasor_run run, size_t i,
                         size_t count) {
    floats c = load_up_to(run.cosines + i, count), s = load_up_to(run.sines + i, count), a, b;
    floats cosines = madd(s, splat(-run.im), c * run.re),
           sines = madd(s, splat(run.re), c * run.im);
    load_parts(&a, &b, in, i, count);
    store_up_to(re + i, in.is_complex ? madd(-b, sines, a * cosines) : a * cosines, count);
    store_up_to(im + i, in.is_complex ? madd(b, cosines, a * sines) : a * sines, count);
}

INLINE void split_all(float *re, float *im, sb_mixer_input in, sb_phasor_run run, size_t steps) {
    size_t i = 0;
    for (; i + LANES <= steps; i += LANES)
        split_vector(re, im, in, run, i, LANES);
    if (i < steps)
        split_vector(re, im, in, run, i, steps % LANES);
}

static void split(float *re, float *im, sb_mixer_input in, const sb_phasor_run *run, size_t steps) {
    if (in.is_complex && in.is_int8)
        split_all(re, im, (sb_mixer_input){in.samples, true, true}, *run, steps);
    else if (in.is_complex)
        split_all(re, im, (sb_mixer_input){in.samples, true, false}, *run, steps);
    else if (in.is_int8)
        split_all(re, im, (sb_mixer_input){in.samples, false, true}, *run, steps);
    else
        split_all(re, im, (sb_mixer_input){in.samples, false, false}, *run, steps);
}

const sb_mixer_kernels SB_THIS_PATH(sb_mixer) = {rotate, split};
