#include "kernel/fold.h"

#include <stdint.h>
#include <string.h>

static inline void add_products(float *restrict out, const float *taps, const void *in, size_t at,
                                size_t count, bool is_int8) {
    for (size_t c = 0; c < count; c++)
        out[c] +=
            taps[c] * (is_int8 ? (float)((const int8_t *)in)[at + c] : ((const float *)in)[at + c]);
}

static inline void fold(const sb_fold_job *job, bool is_int8) {
    for (size_t c = 0, count; c < job->width; c += count) {
        size_t column = job->tap_column + c;
        count = SB_MIN(SB_TAP_COLUMNS - column % SB_TAP_COLUMNS, job->width - c);
        for (size_t r = 0; r < job->rows; r++) {
            float sums[SB_TAP_COLUMNS] = {0};
            for (size_t t = 0; t < job->depth; t++)
                add_products(sums, job->taps + sb_tap_place(job->tap_rows, t, column), job->in,
                             r * job->hop + t * job->in_row + c, count, is_int8);
            memcpy(job->out + r * job->out_row + c, sums, count * sizeof *sums);
        }
    }
}

static void fold_floats(const sb_fold_job *job) {
    fold(job, false);
}

static void fold_int8(const sb_fold_job *job) {
    fold(job, true);
}

const sb_fold_kernels sb_fold_generic = {fold_floats, fold_int8};
