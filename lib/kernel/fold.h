// The fold of a polyphase filterbank: rows of samples are weighed by rows of taps and added up.
#ifndef SB_KERNEL_FOLD_H
#define SB_KERNEL_FOLD_H

#include "kernel/cpu.h"

#include <stddef.h>

// out[r*out_row + c] = sum over t < depth of taps[t*tap_row + c] * in[r*hop + t*in_row + c]
// for r < rows and c < width, added in order of t. It is fastest when hop == in_row, since each
// sample is then loaded once for several results.
typedef struct {
    const void *in;
    const float *taps;
    float *out;
    size_t rows, width, depth;
    size_t hop, in_row, tap_row, out_row;
} sb_fold_job;

typedef struct {
    void (*floats)(const sb_fold_job *job);
    void (*int8)(const sb_fold_job *job);
} sb_fold_kernels;

SB_DECLARE_KERNELS(sb_fold_kernels, sb_fold);

#endif
