#include "kernel/convolve.h"

#include "base/integer.h"
#include "kernel/vector.h"

// Over eight sums hide the latency of two multiply-add units; over ten would spill on AVX2.
enum { WEIGH_ROWS = 8, SLIDING_ROWS = REGISTERS == 16 ? 10 : 16, HELD_TAPS = REGISTERS / 4 };

// A block that would pass the last row moves back to end there, and repeats a few results.
INLINE size_t block_start(size_t row, size_t block, size_t count) {
    return SB_MIN(row, count - block);
}

INLINE void clear(floats *sums, size_t block) {
    UNROLL
    for (size_t r = 0; r < block; r++)
        sums[r] = splat(0);
}

// Taps one stride apart meet the same input in neighbouring rows, so it is loaded once for all.
INLINE void slide(floats *sums, size_t block, const float *in, const floats *held, size_t stride) {
    UNROLL
    for (size_t at = 0; at < block + HELD_TAPS - 1; at++, in += stride) {
        FORGET(in);
        floats x = load(in);
        KEEP_IN_REGISTER(x);
        UNROLL
        for (size_t t = 0; t < HELD_TAPS; t++) {
            if (t <= at && at - t < block)
                sums[at - t] = madd(held[t], x, sums[at - t]);
        }
    }
}

INLINE bool can_slide(sb_terms terms, size_t k, size_t stride) {
    if (k + HELD_TAPS > terms.count)
        return false;
    UNROLL
    for (size_t t = HELD_TAPS - 1; t; t--)
        if (terms.offsets[k + t] != terms.offsets[k] + t * stride)
            return false;
    return true;
}

INLINE void weigh_block(float *out, const float *in, sb_rows rows, sb_terms terms, size_t block,
                        bool slides) {
    floats sums[SLIDING_ROWS];
    clear(sums, block);
    for (size_t k = 0; k < terms.count;) {
        const float *from = in + terms.offsets[k];
        if (slides && can_slide(terms, k, rows.in_stride)) {
            floats held[HELD_TAPS];
            UNROLL
            for (size_t t = 0; t < HELD_TAPS; t++)
                held[t] = splat(terms.taps[k++]);
            slide(sums, block, from, held, rows.in_stride);
            continue;
        }
        floats tap = splat(terms.taps[k++]);
        UNROLL
        for (size_t r = 0; r < block; r++, from += rows.in_stride) {
            floats x = rows.width == LANES ? load(from) : load_some(from, rows.width);
            sums[r] = madd(tap, x, sums[r]);
        }
    }
    UNROLL
    for (size_t r = 0; r < block; r++) {
        if (rows.width == LANES)
            store(out + r * rows.out_stride, sums[r]);
        else
            store_some(out + r * rows.out_stride, sums[r], rows.width);
    }
}

// For rows of one vector or less.
INLINE void weigh_column(float *out, const float *in, sb_rows rows, sb_terms terms, bool slides) {
    const size_t block = slides ? SLIDING_ROWS : WEIGH_ROWS;
    if (rows.count < block) {
        for (size_t r = 0; r < rows.count; r++)
            weigh_block(out + r * rows.out_stride, in + r * rows.in_stride, rows, terms, 1, false);
        return;
    }
    for (size_t row = 0; row < rows.count; row += block) {
        size_t r = block_start(row, block, rows.count);
        weigh_block(out + r * rows.out_stride, in + r * rows.in_stride, rows, terms, block, slides);
    }
}

static void weigh_row(float *out, const float *in, size_t width, sb_terms terms) {
    size_t rest = width % LANES, whole = width - rest;
    weigh_column(out, in, (sb_rows){whole / LANES, LANES, LANES, LANES}, terms, false);
    if (rest)
        weigh_block(out + whole, in + whole, (sb_rows){.width = rest}, terms, 1, false);
}

static void weigh(float *out, const float *in, sb_rows rows, sb_terms terms) {
    if (rows.in_stride == rows.width && rows.out_stride == rows.width) {
        weigh_row(out, in, rows.count * rows.width, terms);
    } else if (rows.width >= WEIGH_ROWS * LANES) {
        for (size_t r = 0; r < rows.count; r++)
            weigh_row(out + r * rows.out_stride, in + r * rows.in_stride, rows.width, terms);
    } else {
        sb_rows column = {rows.count, LANES, rows.in_stride, rows.out_stride};
        size_t c = 0;
        bool slides = can_slide(terms, 0, rows.in_stride);
        for (; c + LANES <= rows.width; c += LANES)
            if (slides)
                weigh_column(out + c, in + c, column, terms, true);
            else
                weigh_column(out + c, in + c, column, terms, false);
        column.width = rows.width % LANES;
        if (column.width)
            weigh_column(out + c, in + c, column, terms, false);
    }
}

#define EVEN_GROUP_LANE(i) (((i) + (i) / GROUP * GROUP) % (2 * LANES))
#define ODD_GROUP_LANE(i) ((EVEN_GROUP_LANE(i) + GROUP) % (2 * LANES))
#define GROUPS_OF(n)                                                                               \
    case n: {                                                                                      \
        enum { GROUP = (n) };                                                                      \
        return odd ? __builtin_shufflevector(a, b, EACH_LANE(ODD_GROUP_LANE))                      \
                   : __builtin_shufflevector(a, b, EACH_LANE(EVEN_GROUP_LANE));                    \
    }

// Every second group of `width` lanes, from a and then b.
INLINE floats groups(floats a, floats b, size_t width, bool odd) {
    switch (width) {
    default:
        GROUPS_OF(1)
        GROUPS_OF(2)
        GROUPS_OF(4)
        GROUPS_OF(8)
    }
}

// Sums the groups of lanes of each vector. Vectors merge in pairs as their groups do, so a whole
// block costs about three operations a row. Single lanes merge within quads first, which is
// cheaper.
INLINE void store_totals(float *out, floats *sums, size_t block, size_t width, size_t stride) {
    UNROLL
    for (size_t merged = 2; merged <= LANES / width; merged *= 2) {
        UNROLL
        for (size_t v = 0; v < (block + merged - 1) / merged; v++) {
            floats a = sums[2 * v], b = block <= v * merged + merged / 2 ? a : sums[2 * v + 1];
            size_t group = width == 1 ? 4 : width;
            sums[v] = width == 1 && merged <= 4
                          ? quad_evens(a, b) + quad_odds(a, b)
                          : groups(a, b, group, false) + groups(a, b, group, true);
        }
    }
    float totals[SLIDING_ROWS * LANES];
    UNROLL
    for (size_t v = 0; v * LANES < block * width; v++)
        store(totals + v * LANES, sums[v]);
    if (stride == width)
        memcpy(out, totals, block * width * sizeof *out);
    else
        for (size_t r = 0; r < block; r++)
            memcpy(out + r * stride, totals + r * width, width * sizeof *out);
}

INLINE void dot_block(float *out, const float *in, sb_rows rows, const float *taps, size_t length,
                      size_t block) {
    floats sums[SLIDING_ROWS];
    clear(sums, block);
    size_t stride = rows.in_stride, k = 0;
    for (; stride % LANES == 0 && k + HELD_TAPS * stride <= length; k += HELD_TAPS * stride)
        for (size_t c = k; c < k + stride; c += LANES) {
            floats held[HELD_TAPS];
            UNROLL
            for (size_t t = 0; t < HELD_TAPS; t++)
                held[t] = load(taps + c + t * stride);
            slide(sums, block, in + c, held, stride);
        }
    for (; k + LANES <= length; k += LANES) {
        floats tap = load(taps + k);
        UNROLL
        for (size_t r = 0; r < block; r++) {
            sums[r] = madd(tap, load(in + r * stride + k), sums[r]);
        }
    }
    if (k < length) {
        floats tap = load_some(taps + k, length - k);
        UNROLL
        for (size_t r = 0; r < block; r++) {
            sums[r] = madd(tap, load_some(in + r * stride + k, length - k), sums[r]);
        }
    }
    if (rows.width == 1)
        store_totals(out, sums, block, 1, rows.out_stride);
    else if (rows.width == 2)
        store_totals(out, sums, block, 2, rows.out_stride);
    else if (rows.width == 4)
        store_totals(out, sums, block, 4, rows.out_stride);
    else
        store_totals(out, sums, block, LANES / 2, rows.out_stride);
}

static void dot(float *out, const float *in, sb_rows rows, const float *taps, size_t length) {
    if (rows.count < SLIDING_ROWS) {
        for (size_t r = 0; r < rows.count; r++)
            dot_block(out + r * rows.out_stride, in + r * rows.in_stride, rows, taps, length, 1);
        return;
    }
    for (size_t row = 0; row < rows.count; row += SLIDING_ROWS) {
        size_t r = block_start(row, SLIDING_ROWS, rows.count);
        dot_block(out + r * rows.out_stride, in + r * rows.in_stride, rows, taps, length,
                  SLIDING_ROWS);
    }
}

INLINE void copy_narrow(float *out, const float *in, sb_rows rows, size_t width) {
    size_t r = 0, each = LANES / width;
    if (each > 1 && rows.in_stride == 2 * width && rows.out_stride == width) {
        // The second load takes in the gap after its last row, so another row has to follow.
        for (; r + each < rows.count; r += each) {
            const float *from = in + 2 * r * width;
            store(out + r * width, groups(load(from), load(from + LANES), width, false));
        }
    }
    for (; r < rows.count; r++)
        memcpy(out + r * rows.out_stride, in + r * rows.in_stride, width * sizeof *in);
}

static void copy(float *out, const float *in, sb_rows rows) {
    if (rows.width == 1)
        copy_narrow(out, in, rows, 1);
    else if (rows.width == 2)
        copy_narrow(out, in, rows, 2);
    else if (rows.width == 4)
        copy_narrow(out, in, rows, 4);
    else if (rows.width > LANES)
        sb_convolve_generic.copy(out, in, rows);
    else
        for (size_t r = 0; r < rows.count; r++, in += rows.in_stride, out += rows.out_stride)
            store_some(out, load_some(in, rows.width), rows.width);
}

const sb_convolve_kernels SB_THIS_PATH(sb_convolve) = {LANES, weigh, dot, copy};
