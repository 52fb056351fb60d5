#include "kernel/fold.h"

#include <stdint.h>

static inline void fold(const sb_fold_job *job, bool is_int8) {
    for (size_t r = 0; r < job->rows; r++) {
        float *out = job->out + r * job->out_row;
        for (size_t c = 0; c < job->width; c++)
            out[c] = 0;
        for (size_t t = 0; t < job->depth; t++) {
            const float *taps = job->taps + t * job->tap_row;
            size_t at = r * job->hop + t * job->in_row;
            for (size_t c = 0; c < job->width; c++)
                out[c] += taps[c] * (is_int8 ? (float)((const int8_t *)job->in)[at + c]
                                             : ((const float *)job->in)[at + c]);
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
