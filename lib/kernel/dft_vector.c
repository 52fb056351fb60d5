#include "kernel/dft.h"

#include "base/integer.h"
#include "kernel/butterfly.h"

// Point n of a column transform's input is (re[n * re_stride], im[n * im_stride]), or where
// `interleaved` is set, vector n of complex numbers as a stream holds them.
typedef struct {
    const floats *re, *im;
    size_t re_stride, im_stride;
    const float *interleaved;
} points;

INLINE pair point(points in, bool interleaved, size_t n) {
    if (!interleaved)
        return (pair){in.re[n * in.re_stride], in.im[n * in.im_stride]};
    floats low = load(in.interleaved + 2 * LANES * n),
           high = load(in.interleaved + 2 * LANES * n + LANES);
    return (pair){evens(low, high), odds(low, high)};
}

// One Stockham pass, which takes `stride` interleaved transforms of radix * groups points each to
// radix * stride of `groups` points.
INLINE void pass_of(size_t radix, bool interleaved, points in, pair *out, size_t groups,
                    size_t stride, const float *twiddles) {
    for (size_t p = 0; p < groups; p++, twiddles += 2 * (radix - 1))
        for (size_t q = 0; q < stride; q++) {
            pair v[8];
            UNROLL
            for (size_t r = 0; r < radix; r++)
                v[r] = point(in, interleaved, q + stride * (p + r * groups));
            butterfly(v, radix);
            if (p)
                UNROLL
            for (size_t r = 1; r < radix; r++)
                v[r] = times(v[r], splat(twiddles[2 * r - 2]), splat(twiddles[2 * r - 1]));
            UNROLL
            for (size_t r = 0; r < radix; r++)
                out[q + stride * (radix * p + r)] = v[r];
        }
}

INLINE void pass(size_t radix, bool interleaved, points in, pair *out, size_t groups, size_t stride,
                 const float *twiddles) {
    if (radix == 8)
        pass_of(8, interleaved, in, out, groups, stride, twiddles);
    else if (radix == 4)
        pass_of(4, interleaved, in, out, groups, stride, twiddles);
    else if (radix == 2)
        pass_of(2, interleaved, in, out, groups, stride, twiddles);
    else if (radix == 3)
        pass_of(3, interleaved, in, out, groups, stride, twiddles);
    else
        pass_of(5, interleaved, in, out, groups, stride, twiddles);
}

// The passes go to and fro between `out` and `spare`, ending in `out`.
INLINE void transform_columns(const sb_column_plan *plan, bool interleaved, points in, pair *out,
                              pair *spare) {
    const float *twiddles = plan->twiddles;
    pair *to = plan->passes % 2 ? out : spare;
    size_t radix = plan->radices[0], groups = plan->size / radix, stride = 1;
    pass(radix, interleaved, in, to, groups, 1, twiddles);
    for (size_t i = 1; i < plan->passes; i++) {
        points from = {&to->re, &to->im, 2, 2};
        to = to == out ? spare : out;
        twiddles += 2 * groups * (radix - 1);
        stride *= radix;
        radix = plan->radices[i];
        groups = (uint32_t)groups / (uint32_t)radix;
        pass(radix, false, from, to, groups, stride, twiddles);
    }
}

static void one_long(const sb_long_plan *plan, const float *in, float *out, float *work) {
    const size_t rows = plan->columns.size;
    pair *table = (pair *)work;
    const pair *twiddles = (const pair *)plan->twiddles;
    transform_columns(&plan->columns, true, (points){.interleaved = in}, table, table + rows);
    for (size_t first = 0; first < rows; first += LANES) {
        floats re[LANES], im[LANES];
        pair v[LANES];
        UNROLL
        for (size_t i = 0; i < LANES; i++) {
            pair turned = times(table[first + i], twiddles[first + i].re, twiddles[first + i].im);
            re[i] = turned.re;
            im[i] = turned.im;
        }
        transpose(re);
        transpose(im);
        UNROLL
        for (size_t i = 0; i < LANES; i++)
            v[i] = (pair){re[i], im[i]};
        butterfly(v, LANES);
        UNROLL
        for (size_t k = 0; k < LANES; k++) {
            store(out + 2 * (first + rows * k), zip_low(v[k].re, v[k].im));
            store(out + 2 * (first + rows * k) + LANES, zip_high(v[k].re, v[k].im));
        }
    }
}

// Floats [first, first + width) of each block become `width` vectors. Lanes past the last block
// repeat it.
INLINE void take_square(const float *in, size_t block_floats, size_t blocks, size_t width,
                        floats *to) {
    floats square[LANES];
    UNROLL
    for (size_t lane = 0; lane < LANES; lane++) {
        square[lane] = width == LANES ? load(in) : load_some(in, width);
        in += lane + 1 < blocks ? block_floats : 0;
    }
    transpose(square);
    UNROLL
    for (size_t i = 0; i < LANES; i++)
        to[i] = square[i];
}

INLINE void give_square(const floats *results, const uint32_t *sources, size_t width, float *out,
                        size_t block_floats, size_t blocks) {
    floats square[LANES];
    UNROLL
    for (size_t i = 0; i < LANES; i++)
        square[i] = results[sources[i < width ? i : 0]];
    transpose(square);
    UNROLL
    for (size_t lane = 0; lane < LANES; lane++, out += block_floats)
        if (lane < blocks && width == LANES)
            store(out, square[lane]);
        else if (lane < blocks)
            store_some(out, square[lane], width);
}

// From the transform of z[n] = x[2n] + j x[2n+1] to bins 0 to `half` of x, in place.
INLINE void unpack_real(pair *z, size_t half, const float *factors) {
    z[half] = z[0];
    for (size_t k = 0; 2 * k <= half; k++) {
        pair p = z[k], q = z[half - k];
        pair d = times((pair){p.re - q.re, p.im + q.im}, splat(factors[2 * k]),
                       splat(factors[2 * k + 1]));
        z[half - k] = (pair){p.re - d.re, d.im - p.im};
        z[k] = (pair){q.re + d.re, d.im - q.im};
    }
}

static void transform_signals(const sb_short_plan *plan, const floats *samples, pair *results) {
    static const floats zero = {0};
    const size_t size = plan->columns.size, step = plan->step;
    pair *spare = results + plan->signals * (size + 1);
    for (size_t signal = 0; signal < plan->signals; signal++, results += size + 1) {
        sb_signal_place place = plan->places[signal];
        points in = {samples + place.re, &zero, step, 0};
        if (plan->unpack)
            in = (points){in.re, in.re + step, 2 * step, 2 * step};
        else if (place.im != SB_NO_PART)
            in = (points){in.re, samples + place.im, step, step};
        transform_columns(&plan->columns, false, in, results, spare);
        if (plan->unpack)
            unpack_real(results, size, plan->unpack);
    }
}

INLINE void one_to_a_lane(const sb_short_plan *plan, const float *in, size_t blocks, float *out,
                          floats *samples) {
    const size_t in_floats = plan->size * plan->step, out_floats = plan->out_floats;
    floats *results = samples + sb_round_up(in_floats, LANES);
    size_t at = 0;
    for (; at + LANES <= in_floats; at += LANES)
        take_square(in + at, in_floats, blocks, LANES, samples + at);
    if (at < in_floats)
        take_square(in + at, in_floats, blocks, in_floats % LANES, samples + at);
    transform_signals(plan, samples, (pair *)results);
    for (at = 0; at + LANES <= out_floats; at += LANES)
        give_square(results, plan->sources + at, LANES, out + at, out_floats, blocks);
    if (at < out_floats)
        give_square(results, plan->sources + at, out_floats % LANES, out + at, out_floats, blocks);
}

static void many_short(const sb_short_plan *plan, const float *in, size_t blocks, float *out,
                       float *work) {
    for (; blocks >= LANES; blocks -= LANES) {
        one_to_a_lane(plan, in, LANES, out, (floats *)work);
        in += LANES * plan->size * plan->step;
        out += LANES * plan->out_floats;
    }
    if (blocks)
        one_to_a_lane(plan, in, blocks, out, (floats *)work);
}

const sb_dft_kernels SB_THIS_PATH(sb_dft) = {LANES, one_long, many_short};
