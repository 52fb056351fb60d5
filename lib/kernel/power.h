// The products and sums of detection.
#ifndef SB_KERNEL_POWER_H
#define SB_KERNEL_POWER_H

#include "kernel/cpu.h"

#include <stddef.h>

// What is summed: a number, its square, or re^2 + im^2 of a pair.
typedef enum { SB_TERM_VALUE, SB_TERM_SQUARE, SB_TERM_POWER } sb_term;

// The floats that one term is made from.
static inline size_t sb_term_floats(sb_term term) {
    return term == SB_TERM_POWER ? 2 : 1;
}

typedef struct {
    sb_term term;
    size_t groups, rows, columns;
    float divisor;
} sb_row_sum;

typedef struct {
    // out[group][column] = (sum over rows of in[group][row][column]) / divisor. A sum's bits depend
    // only on its own terms. With one group, `out` may overlap the input, starting at or before it.
    void (*sum_rows)(sb_row_sum shape, const float *in, float *out);
    void (*accumulate)(double *totals, const float *sums, size_t count);
    // From complex in[step][2][channel] to real out[step][I, Q, U, V][channel].
    void (*stokes)(const float *in, size_t steps, size_t channels, float *out);
    // From complex in[step][input][channel] to x_i conj(x_j) in out[step][i <= j][channel].
    void (*cross)(const float *in, size_t steps, size_t inputs, size_t channels, float *out);
} sb_power_kernels;

SB_DECLARE_KERNELS(sb_power_kernels, sb_power);

#endif
