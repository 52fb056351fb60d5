// The inner loops of a FIR filter. A row is one step: `width` floats that are filtered alike.
// Each result has the same bits whatever the number of rows in the call.
#ifndef SB_KERNEL_CONVOLVE_H
#define SB_KERNEL_CONVOLVE_H

#include "kernel/cpu.h"

#include <stddef.h>

// Strides are in floats.
typedef struct {
    size_t count, width, in_stride, out_stride;
} sb_rows;

typedef struct {
    const float *taps;
    const size_t *offsets;
    size_t count;
} sb_terms;

// With fewer rows than this, the kernels may have to take them one at a time.
enum { SB_ROW_BLOCK = 16 };

typedef struct {
    size_t lanes; // floats in a vector
    // out[r][c] = sum over k of taps[k] * in[r][offsets[k] + c], with vectors along the row.
    void (*weigh)(float *out, const float *in, sb_rows rows, sb_terms terms);
    // out[r][c] = sum over k = c, c + width, ... < length of taps[k] * in[r][k], with vectors along
    // the taps. The width is a power of two below `lanes`. It is fastest when `lanes` divides
    // in_stride.
    void (*dot)(float *out, const float *in, sb_rows rows, const float *taps, size_t length);
    // out[r][c] = in[r][c]
    void (*copy)(float *out, const float *in, sb_rows rows);
} sb_convolve_kernels;

SB_DECLARE_KERNELS(sb_convolve_kernels, sb_convolve);

#endif
