// Running sums for statistics, in double precision, one for each position of an array.
#ifndef SB_KERNEL_MOMENTS_H
#define SB_KERNEL_MOMENTS_H

#include "kernel/cpu.h"

#include <stddef.h>

typedef struct {
    // For i < count: sums[i] += x[i], squares[i] += x[i]^2, and peaks[i] rises to x[i]^2. With
    // `paired`, the count is even and peaks[i] rises to x[i]^2 + x[i ^ 1]^2.
    void (*add)(const float *x, size_t count, bool paired, double *sums, double *squares,
                double *peaks);
} sb_moments_kernels;

SB_DECLARE_KERNELS(sb_moments_kernels, sb_moments);

#endif
