#include "kernel/power.h"

#include "base/integer.h"
#include "kernel/vector.h"

#include <stdbool.h>

enum {
    STRIP = 4,          // vectors summed side by side, to hide the latency of each addition
    FEWEST_CHANNELS = 4 // with fewer, most lanes would idle
};

INLINE floats add_term(sb_term term, floats x, floats sum) {
    return term == SB_TERM_VALUE ? sum + x : madd(x, x, sum);
}

// Sums STRIP vectors of input, down all the rows.
INLINE void sum_strip(sb_term term, sb_row_sum shape, const float *in, float *out) {
    size_t parts = sb_term_floats(term);
    floats sums[STRIP] = {0};
    for (size_t row = 0; row < shape.rows; row++, in += shape.columns * parts)
        UNROLL
    for (size_t v = 0; v < STRIP; v++)
        sums[v] = add_term(term, load(in + v * LANES), sums[v]);
    UNROLL
    for (size_t v = 0; v < STRIP; v += parts) {
        floats sum =
            parts == 1 ? sums[v] : evens(sums[v], sums[v + 1]) + odds(sums[v], sums[v + 1]);
        store(out + v / parts * LANES, shape.divisor == 1 ? sum : sum / shape.divisor);
    }
}

// The same for at most one vector of input.
INLINE void sum_few(sb_term term, sb_row_sum shape, size_t columns, const float *in, float *out) {
    size_t parts = sb_term_floats(term);
    floats sum = {0};
    for (size_t row = 0; row < shape.rows; row++, in += shape.columns * parts)
        sum = add_term(term, load_some(in, columns * parts), sum);
    if (parts == 2)
        sum = evens(sum, sum) + odds(sum, sum);
    store_some(out, shape.divisor == 1 ? sum : sum / shape.divisor, columns);
}

INLINE void sum_rows_of(sb_term term, sb_row_sum shape, const float *in, float *out) {
    size_t parts = sb_term_floats(term), few = LANES / parts, columns = shape.columns;
    for (size_t group = 0; group < shape.groups; group++) {
        size_t c = 0;
        for (; c + STRIP * few <= columns; c += STRIP * few)
            sum_strip(term, shape, in + c * parts, out + c);
        for (; c < columns; c += few)
            sum_few(term, shape, SB_MIN(few, columns - c), in + c * parts, out + c);
        in += shape.rows * columns * parts;
        out += columns;
    }
}

static void sum_rows(sb_row_sum shape, const float *in, float *out) {
    if (shape.term == SB_TERM_VALUE)
        sum_rows_of(SB_TERM_VALUE, shape, in, out);
    else if (shape.term == SB_TERM_SQUARE)
        sum_rows_of(SB_TERM_SQUARE, shape, in, out);
    else
        sum_rows_of(SB_TERM_POWER, shape, in, out);
}

static void accumulate(double *totals, const float *sums, size_t count) {
    typedef double doubles __attribute__((vector_size(8 * LANES)));
    size_t n = 0;
    for (; n + LANES <= count; n += LANES) {
        doubles total;
        memcpy(&total, totals + n, sizeof total);
        total += __builtin_convertvector(load(sums + n), doubles);
        memcpy(totals + n, &total, sizeof total);
    }
    sb_power_generic.accumulate(totals + n, sums + n, count - n);
}

typedef struct {
    floats re, im;
} complexes;

INLINE complexes load_complexes(const float *from, size_t count) {
    floats low = load_some(from, SB_MIN(2 * count, LANES));
    floats high = 2 * count > LANES ? load_some(from + LANES, 2 * count - LANES) : splat(0);
    return (complexes){evens(low, high), odds(low, high)};
}

INLINE void stokes_of(const float *in, size_t channels, size_t count, float *out) {
    complexes x = load_complexes(in, count), y = load_complexes(in + 2 * channels, count);
    floats xx = x.re * x.re + x.im * x.im, yy = y.re * y.re + y.im * y.im;
    store_some(out, xx + yy, count);
    store_some(out + channels, xx - yy, count);
    store_some(out + 2 * channels, 2 * (x.re * y.re + x.im * y.im), count);
    store_some(out + 3 * channels, 2 * (x.re * y.im - x.im * y.re), count);
}

static void stokes(const float *in, size_t steps, size_t channels, float *out) {
    if (channels < FEWEST_CHANNELS) {
        sb_power_generic.stokes(in, steps, channels, out);
        return;
    }
    for (size_t step = 0; step < steps; step++, in += 4 * channels, out += 4 * channels) {
        size_t c = 0;
        for (; c + LANES <= channels; c += LANES)
            stokes_of(in + 2 * c, channels, LANES, out + c);
        if (c < channels)
            stokes_of(in + 2 * c, channels, channels - c, out + c);
    }
}

// Nothing is fused, so that x conj(x) has an imaginary part of exactly zero.
INLINE floats times_conjugate(floats x, floats y) {
    floats straight = x * y, crossed = x * swap_pairs(y);
    return zip_low(evens(straight, straight) + odds(straight, straight),
                   odds(crossed, crossed) - evens(crossed, crossed));
}

static void cross_pair(const float *x, const float *y, size_t width, float *out) {
    size_t n = 0;
    for (; n + LANES <= width; n += LANES)
        store(out + n, times_conjugate(load(x + n), load(y + n)));
    size_t rest = width - n;
    if (rest)
        store_some(out + n, times_conjugate(load_some(x + n, rest), load_some(y + n, rest)), rest);
}

static void cross(const float *in, size_t steps, size_t inputs, size_t channels, float *out) {
    if (channels < FEWEST_CHANNELS) {
        sb_power_generic.cross(in, steps, inputs, channels, out);
        return;
    }
    size_t width = 2 * channels;
    for (size_t step = 0; step < steps; step++, in += inputs * width)
        for (size_t i = 0; i < inputs; i++)
            for (size_t j = i; j < inputs; j++, out += width)
                cross_pair(in + i * width, in + j * width, width, out);
}

const sb_power_kernels SB_THIS_PATH(sb_power) = {sum_rows, accumulate, stokes, cross};
