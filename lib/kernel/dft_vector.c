#include "kernel/dft.h"

#include "base/integer.h"
#include "kernel/butterfly.h"
#include "kernel/fold.h"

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
    return (pair){quad_evens(low, high), quad_odds(low, high)};
}

// One Stockham pass, which takes `stride` interleaved transforms of radix * groups points each to
// radix * stride of `groups` points.
INLINE void pass_of(size_t radix, bool interleaved, points in, pair *out, size_t groups,
                    size_t stride, const float *twiddles) {
    for (size_t p = 0; p < groups; p++, twiddles += 2 * (radix - 1))
        for (size_t q = 0; q < stride; q++) {
            pair v[10];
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
    else if (radix == 10)
        pass_of(10, interleaved, in, out, 1, stride, twiddles);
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
            size_t row = first + sb_quad_order(i, LANES);
            pair turned = times(table[row], twiddles[row].re, twiddles[row].im);
            re[i] = turned.re;
            im[i] = turned.im;
        }
        transpose(re);
        transpose(im);
        UNROLL
        for (size_t i = 0; i < LANES; i++)
            v[sb_quad_order(i, LANES)] = (pair){re[i], im[i]};
        butterfly(v, LANES);
        UNROLL
        for (size_t k = 0; k < LANES; k++) {
            store(out + 2 * (first + rows * k), quad_zip_low(v[k].re, v[k].im));
            store(out + 2 * (first + rows * k) + LANES, quad_zip_high(v[k].re, v[k].im));
        }
    }
}

// Numbers [at, at + width) of each block become `width` vectors. Lanes past the last block
// repeat it.
INLINE void take_square(numbers in, size_t at, size_t block_floats, size_t blocks, size_t width,
                        floats *to) {
    floats square[LANES];
    UNROLL
    for (size_t lane = 0; lane < LANES; lane++) {
        square[lane] = load_numbers(in, at, width);
        at += lane + 1 < blocks ? block_floats : 0;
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

INLINE void take(numbers in, size_t block_floats, size_t blocks, size_t first, size_t end,
                 floats *to) {
    for (; first + LANES <= end; first += LANES)
        take_square(in, first, block_floats, blocks, LANES, to + first);
    if (first < end)
        take_square(in, first, block_floats, blocks, (end - first) % LANES, to + first);
}

INLINE void give(const sb_short_plan *plan, const floats *results, float *out, size_t block_floats,
                 size_t blocks) {
    const size_t end = plan->out_floats;
    size_t at = 0;
    for (; at + LANES <= end; at += LANES)
        give_square(results, plan->sources + at, LANES, out + at, block_floats, blocks);
    if (at < end)
        give_square(results, plan->sources + at, end % LANES, out + at, block_floats, blocks);
}

INLINE void one_to_a_lane(const sb_short_plan *plan, const float *in, size_t blocks, float *out,
                          floats *samples) {
    const size_t in_floats = plan->size * plan->step;
    floats *results = samples + sb_round_up(in_floats, LANES);
    take((numbers){in}, in_floats, blocks, 0, in_floats, samples);
    transform_signals(plan, samples, (pair *)results);
    give(plan, results, out, plan->out_floats, blocks);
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

// Floats [first, end) of the window's rows, each added up in the order of sb_fold_job. So many
// neighbours go together, and share a tap.
INLINE void fold_columns(const floats *in, sb_bank_window window, size_t row, size_t together,
                         size_t first, size_t end, size_t depth, floats *block) {
    for (size_t c = first; c < end; c += together) {
        const float *taps = window.taps + sb_tap_place(window.tap_rows, 0, c);
        floats sums[2] = {0},
               *to = block + (c + window.turn < row ? c + window.turn : c + window.turn - row);
        for (size_t t = 0; t < depth; t++) {
            UNROLL
            for (size_t n = 0; n < together; n++)
                sums[n] = madd(splat(taps[t * SB_TAP_COLUMNS]), in[c + t * row + n], sums[n]);
        }
        UNROLL
        for (size_t n = 0; n < together; n++)
            to[n] = sums[n];
    }
}

// The usual depths are compiled without a loop.
INLINE void fold_lanes(const floats *in, sb_bank_window window, size_t row, size_t together,
                       floats *block) {
    size_t depth = (uint32_t)window.length / (uint32_t)row + 1,
           end = (uint32_t)window.length % (uint32_t)row;
    for (size_t first = 0; first < row; first = end, end = row, depth--)
        if (depth == 2)
            fold_columns(in, window, row, together, first, end, 2, block);
        else if (depth == 3)
            fold_columns(in, window, row, together, first, end, 3, block);
        else
            fold_columns(in, window, row, together, first, end, depth, block);
}

// The first `count` outputs of the job, at most a period for each lane.
static void period_to_a_lane(const sb_short_plan *plan, const sb_bank_job *job, const void *in,
                             size_t count, float *out, floats *work) {
    const size_t period = job->period, row = plan->size * plan->step, start = job->windows->start;
    const size_t whole = count / period, rest = count % period;
    floats *results = work + sb_round_up(row, LANES);
    floats *samples = work + sb_short_work_floats(plan, LANES) / LANES;
    // A last lane with only some of its outputs has only their input.
    size_t shared = rest ? job->windows[rest - 1].start + job->windows[rest - 1].length - start : 0;
    size_t span = job->windows[period - 1].start + job->windows[period - 1].length - start;
    take((numbers){in, job->is_int8}, job->hop, whole + 1, 0, shared, samples);
    if (whole)
        take((numbers){in, job->is_int8}, job->hop, whole, shared, span, samples);
    for (size_t n = 0; n < SB_MIN(period, count); n++, out += plan->out_floats) {
        sb_bank_window window = job->windows[n];
        if (plan->step % 2)
            fold_lanes(samples + (window.start - start), window, row, 1, work);
        else
            fold_lanes(samples + (window.start - start), window, row, 2, work);
        transform_signals(plan, work, (pair *)results);
        give(plan, results, out, period * plan->out_floats, whole + (n < rest));
    }
}

static void many_folded(const sb_short_plan *plan, const sb_bank_job *job, float *out,
                        float *work) {
    const size_t batch = LANES * job->period;
    const size_t bytes = LANES * job->hop * (job->is_int8 ? 1 : sizeof(float));
    for (size_t done = 0, at = 0; done < job->count; done += batch, at += bytes)
        period_to_a_lane(plan, job, (const char *)job->in + at, SB_MIN(batch, job->count - done),
                         out + done * plan->out_floats, (floats *)work);
}

const sb_dft_kernels SB_THIS_PATH(sb_dft) = {LANES, one_long, many_short, many_folded};
