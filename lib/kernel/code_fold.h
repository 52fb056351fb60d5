// The fold of a prefilter, in integers whose sums fit in 32 bits.
#ifndef SB_KERNEL_CODE_FOLD_H
#define SB_KERNEL_CODE_FOLD_H

#include "kernel/cpu.h"

#include <stddef.h>
#include <stdint.h>

// out[r*row + c] = sum over t < depth of taps[t*row + c] * in[(r + t)*row + c]
// for r < rows and c < width.
typedef struct {
    const void *in;
    size_t in_bytes; // 1 or 2
    const int32_t *taps;
    int tap_bits;
    int32_t *out;
    size_t rows, width, depth, row;
} sb_code_fold_job;

typedef struct {
    void (*fold)(const sb_code_fold_job *job);
} sb_code_fold_kernels;

SB_DECLARE_KERNELS(sb_code_fold_kernels, sb_code_fold);

#endif
