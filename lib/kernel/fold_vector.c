#include "kernel/fold.h"

#include "kernel/vector.h"

// A column of DEEP taps stays in registers, beside ROWS sums.
enum { DEEP = REGISTERS / 2, ROWS = REGISTERS / 4, FEW_ROWS = 4 };

// Up to LANES neighbouring columns, and some of the taps. The fields that the callers set to
// constants select what is compiled.
typedef struct {
    bool is_int8;
    size_t lanes;
    size_t column, first_tap, taps;
} strip;

INLINE floats load_lanes(const float *from, strip s) {
    return s.lanes == LANES ? load(from) : load_some(from, s.lanes);
}

INLINE void store_lanes(float *to, floats v, strip s) {
    if (s.lanes == LANES)
        store(to, v);
    else
        store_some(to, v, s.lanes);
}

INLINE const char *advance(const char *in, size_t samples, strip s) {
    return in + samples * (s.is_int8 ? 1 : sizeof(float));
}

INLINE floats load_samples(const char *from, strip s) {
    if (!s.is_int8)
        return load_lanes((const float *)from, s);
    const int8_t *codes = (const int8_t *)from;
    return to_floats(s.lanes == LANES ? load_int8(codes) : load_some_int8(codes, s.lanes));
}

INLINE const char *first_sample(const sb_fold_job *job, strip s, size_t row) {
    return advance(job->in, row * job->hop + s.first_tap * job->in_row + s.column, s);
}

// Rows [0, end), ROWS at a time, where hop == in_row.
INLINE void slide(const sb_fold_job *job, strip s, size_t end) {
    const size_t in_row = job->in_row, out_row = job->out_row;
    floats taps[DEEP];
    UNROLL
    for (size_t t = 0; t < s.taps; t++)
        taps[t] = load_lanes(job->taps + (s.first_tap + t) * job->tap_row + s.column, s);
    for (size_t row = 0; row < end; row += ROWS) {
        float *out = job->out + row * out_row + s.column;
        const char *in = first_sample(job, s, row);
        floats sums[ROWS];
        UNROLL
        for (size_t r = 0; r < ROWS; r++)
            sums[r] = s.first_tap ? load_lanes(out + r * out_row, s) : splat(0);
        UNROLL
        for (size_t i = 0; i < ROWS + s.taps - 1; i++, in = advance(in, in_row, s)) {
            floats x = load_samples(in, s);
            KEEP_IN_REGISTER(x);
            UNROLL
            for (size_t r = 0; r < ROWS; r++)
                if (r <= i && i - r < s.taps)
                    sums[r] = madd(taps[i - r], x, sums[r]);
        }
        UNROLL
        for (size_t r = 0; r < ROWS; r++)
            store_lanes(out + r * out_row, sums[r], s);
    }
}

// So many rows from this one, for any hop.
INLINE void stride(const sb_fold_job *job, strip s, size_t row, size_t rows) {
    const size_t hop = job->hop, in_row = job->in_row, tap_row = job->tap_row;
    float *out = job->out + row * job->out_row + s.column;
    const float *taps = job->taps + s.first_tap * tap_row + s.column;
    const char *in = first_sample(job, s, row);
    floats sums[FEW_ROWS];
    UNROLL
    for (size_t r = 0; r < rows; r++)
        sums[r] = s.first_tap ? load_lanes(out + r * job->out_row, s) : splat(0);
    for (size_t t = 0; t < s.taps; t++, taps += tap_row, in = advance(in, in_row, s)) {
        floats tap = load_lanes(taps, s);
        UNROLL
        for (size_t r = 0; r < rows; r++)
            sums[r] = madd(tap, load_samples(advance(in, r * hop, s), s), sums[r]);
    }
    UNROLL
    for (size_t r = 0; r < rows; r++)
        store_lanes(out + r * job->out_row, sums[r], s);
}

INLINE void stride_rows(const sb_fold_job *job, strip s, size_t row, size_t end) {
    for (; row + FEW_ROWS <= end; row += FEW_ROWS)
        stride(job, s, row, FEW_ROWS);
    for (; row < end; row++)
        stride(job, s, row, 1);
}

INLINE strip with_taps(strip s, size_t first, size_t count) {
    s.first_tap = first;
    s.taps = count;
    return s;
}

INLINE void fold_strip(const sb_fold_job *job, strip s) {
    size_t sliding = job->hop == job->in_row ? job->rows / ROWS * ROWS : 0, t = 0;
    if (sliding) {
        for (; t + DEEP <= job->depth; t += DEEP)
            slide(job, with_taps(s, t, DEEP), sliding);
        if (DEEP > 8 && t + 8 <= job->depth) {
            slide(job, with_taps(s, t, 8), sliding);
            t += 8;
        }
        if (t + 4 <= job->depth) {
            slide(job, with_taps(s, t, 4), sliding);
            t += 4;
        }
        if (t < job->depth || !t)
            stride_rows(job, with_taps(s, t, job->depth - t), 0, sliding);
    }
    stride_rows(job, with_taps(s, 0, job->depth), sliding, job->rows);
}

INLINE void fold(const sb_fold_job *shared, bool is_int8) {
    const sb_fold_job job = *shared; // a copy that stores cannot alias
    size_t column = 0;
    for (; column + LANES <= job.width; column += LANES)
        fold_strip(&job, (strip){is_int8, LANES, column});
    if (column < job.width)
        fold_strip(&job, (strip){is_int8, (job.width - column) % LANES, column});
}

static void fold_floats(const sb_fold_job *job) {
    fold(job, false);
}

static void fold_int8(const sb_fold_job *job) {
    fold(job, true);
}

const sb_fold_kernels SB_THIS_PATH(sb_fold) = {fold_floats, fold_int8};
