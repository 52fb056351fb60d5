#include "kernel/fold.h"

#include "base/integer.h"
#include "kernel/vector.h"

// A column of DEEP taps slides over ROWS sums. The registers hold as many of the taps as they can.
enum { DEEP = 16, ROWS = 8, HELD_TAPS = REGISTERS - ROWS - 2 };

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
    return load_numbers((numbers){from, s.is_int8}, 0, s.lanes);
}

INLINE const char *first_sample(const sb_fold_job *job, strip s, size_t row) {
    return advance(job->in, row * job->hop + s.first_tap * job->in_row + s.column, s);
}

INLINE const float *first_tap(const sb_fold_job *job, strip s) {
    return job->taps + sb_tap_place(job->tap_rows, s.first_tap, job->tap_column + s.column);
}

// ROWS rows from this one, where hop == in_row.
INLINE void slide(const sb_fold_job *job, strip s, size_t row) {
    const float *taps = first_tap(job, s);
    const char *in = first_sample(job, s, row);
    float *out = job->out + row * job->out_row + s.column;
    floats held[DEEP], sums[ROWS];
    UNROLL
    for (size_t t = 0; t < SB_MIN(s.taps, HELD_TAPS); t++)
        held[t] = load_lanes(taps + t * SB_TAP_COLUMNS, s);
    UNROLL
    for (size_t r = 0; r < ROWS; r++)
        sums[r] = s.first_tap ? load_lanes(out + r * job->out_row, s) : splat(0);
    UNROLL
    for (size_t i = 0; i < ROWS + s.taps - 1; i++) {
        floats x = load_samples(in, s);
        KEEP_IN_REGISTER(x);
        in = advance(in, job->in_row, s);
        FORGET(in);
        FORGET(taps);
        UNROLL
        for (size_t r = 0; r < ROWS; r++) {
            size_t t = i - r;
            if (r > i || t >= s.taps)
                continue;
            floats tap = t < HELD_TAPS ? held[t] : load_lanes(taps + t * SB_TAP_COLUMNS, s);
            sums[r] = madd(tap, x, sums[r]);
        }
        if (i + 1 >= s.taps) {
            store_lanes(out, sums[i + 1 - s.taps], s);
            out += job->out_row;
            FORGET(out);
        }
    }
}

// So many rows from this one, for any hop.
INLINE void stride(const sb_fold_job *job, strip s, size_t row, size_t rows) {
    const float *taps = first_tap(job, s);
    const char *in = first_sample(job, s, row);
    float *out = job->out + row * job->out_row + s.column;
    floats sums[ROWS];
    UNROLL
    for (size_t r = 0; r < rows; r++)
        sums[r] = s.first_tap ? load_lanes(out + r * job->out_row, s) : splat(0);
    for (size_t t = 0; t < s.taps; t++, taps += SB_TAP_COLUMNS, in = advance(in, job->in_row, s)) {
        floats tap = load_lanes(taps, s);
        UNROLL
        for (size_t r = 0; r < rows; r++)
            sums[r] = madd(tap, load_samples(advance(in, r * job->hop, s), s), sums[r]);
    }
    UNROLL
    for (size_t r = 0; r < rows; r++)
        store_lanes(out + r * job->out_row, sums[r], s);
}

// These taps, for each strip from s.column to `end`.
INLINE void sweep(const sb_fold_job *job, strip s, size_t end, size_t row, size_t rows, bool slides,
                  size_t first, size_t taps) {
    s.first_tap = first;
    s.taps = taps;
    for (; s.column < end; s.column += LANES)
        if (slides)
            slide(job, s, row);
        else
            stride(job, s, row, rows);
}

INLINE void fold_strips(const sb_fold_job *job, strip s, size_t end) {
    size_t row = 0, depth = job->depth;
    for (; row + ROWS <= job->rows; row += ROWS) {
        size_t t = 0, sliding = job->hop == job->in_row ? depth : 0;
        for (; t + DEEP <= sliding; t += DEEP)
            sweep(job, s, end, row, ROWS, true, t, DEEP);
        if (t + 8 <= sliding) {
            sweep(job, s, end, row, ROWS, true, t, 8);
            t += 8;
        }
        if (t + 4 <= sliding) {
            sweep(job, s, end, row, ROWS, true, t, 4);
            t += 4;
        }
        if (t < depth || !t)
            sweep(job, s, end, row, ROWS, false, t, depth - t);
    }
    if (row + ROWS / 2 <= job->rows) {
        sweep(job, s, end, row, ROWS / 2, false, 0, depth);
        row += ROWS / 2;
    }
    for (; row < job->rows; row++)
        sweep(job, s, end, row, 1, false, 0, depth);
}

// Strips are aligned with the table of taps, so the first and last may be narrow.
INLINE void fold(const sb_fold_job *shared, bool is_int8) {
    const sb_fold_job job = *shared; // a copy that stores cannot alias
    for (size_t column = 0, end; column < job.width; column = end) {
        size_t left = job.width - column;
        size_t lanes = SB_MIN(LANES - (job.tap_column + column) % LANES, left);
        if (lanes == LANES) {
            end = job.width - left % LANES;
            fold_strips(&job, (strip){is_int8, LANES, column}, end);
        } else {
            end = column + lanes;
            fold_strips(&job, (strip){is_int8, lanes % LANES, column}, column + 1);
        }
    }
}

static void fold_floats(const sb_fold_job *job) {
    fold(job, false);
}

static void fold_int8(const sb_fold_job *job) {
    fold(job, true);
}

// Rows that are a multiple of WAY_BYTES apart compete for the same few places in the nearest
// cache. Where too many would, they are copied side by side, a panel of columns at a time.
enum { WAY_BYTES = 4096, FREE_WAYS = 6, LINE = 64, WIDEST_PANEL = 256, PANEL_ROOM = 1 << 14 };

INLINE void copy_rows(char *to, size_t to_row, const char *from, size_t from_row, size_t rows,
                      size_t bytes) {
    for (; rows; rows--, to += to_row, from += from_row) {
        if (bytes == WIDEST_PANEL) {
            UNROLL
            for (size_t b = 0; b < WIDEST_PANEL; b += sizeof(floats))
                store((float *)(to + b), load((const float *)(from + b)));
        } else {
            memcpy(to, from, bytes);
        }
    }
}

INLINE void fold_panels(const sb_fold_job *job, size_t sample_bytes,
                        void (*kernel)(const sb_fold_job *)) {
    size_t row_bytes = job->in_row * sample_bytes;
    if (job->rows < 2 || !row_bytes || row_bytes % (4 * LINE) || job->hop % job->in_row) {
        kernel(job);
        return;
    }
    size_t skip = job->hop / job->in_row, span = (job->rows - 1) * skip + job->depth;
    size_t places = WAY_BYTES / SB_MIN(row_bytes & -row_bytes, WAY_BYTES) * FREE_WAYS;
    if ((SB_MIN(job->rows, ROWS) - 1) * skip + job->depth <= places || span > PANEL_ROOM / LINE) {
        kernel(job);
        return;
    }
    _Alignas(LINE) char panel[PANEL_ROOM];
    size_t pitch = SB_MIN(PANEL_ROOM / LINE / span * LINE, WIDEST_PANEL);
    sb_fold_job part = *job;
    part.in = panel;
    part.in_row = pitch / sample_bytes;
    part.hop = skip * part.in_row;
    for (size_t column = 0; column < job->width; column += part.width) {
        part.tap_column = job->tap_column + column;
        part.width = SB_MIN(part.in_row - part.tap_column % LANES, job->width - column);
        part.out = job->out + column;
        copy_rows(panel, pitch, (const char *)job->in + column * sample_bytes, row_bytes, span,
                  part.width * sample_bytes);
        kernel(&part);
    }
}

static void panels_of_floats(const sb_fold_job *job) {
    fold_panels(job, sizeof(float), fold_floats);
}

static void panels_of_int8(const sb_fold_job *job) {
    fold_panels(job, 1, fold_int8);
}

const sb_fold_kernels SB_THIS_PATH(sb_fold) = {panels_of_floats, panels_of_int8};
