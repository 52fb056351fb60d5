#include "kernel/code_fold.h"

#include "kernel/quantize.h"

static void fold(const sb_code_fold_job *job) {
    for (size_t r = 0; r < job->rows; r++)
        for (size_t c = 0; c < job->width; c++) {
            int32_t sum = 0;
            for (size_t t = 0; t < job->depth; t++)
                sum += job->taps[t * job->row + c] *
                       sb_short_code(job->in, job->in_bytes, (r + t) * job->row + c);
            job->out[r * job->row + c] = sum;
        }
}

const sb_code_fold_kernels sb_code_fold_generic = {fold};
