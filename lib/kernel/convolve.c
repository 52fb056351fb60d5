#include "kernel/convolve.h"

#include <string.h>

static void weigh(float *out, const float *in, sb_rows rows, sb_terms terms) {
    for (size_t r = 0; r < rows.count; r++) {
        for (size_t c = 0; c < rows.width; c++) {
            double sum = 0;
            for (size_t k = 0; k < terms.count; k++)
                sum += terms.taps[k] * in[r * rows.in_stride + terms.offsets[k] + c];
            out[r * rows.out_stride + c] = (float)sum;
        }
    }
}

static void dot(float *out, const float *in, sb_rows rows, const float *taps, size_t length) {
    for (size_t r = 0; r < rows.count; r++) {
        for (size_t c = 0; c < rows.width; c++) {
            double sum = 0;
            for (size_t k = c; k < length; k += rows.width)
                sum += taps[k] * in[r * rows.in_stride + k];
            out[r * rows.out_stride + c] = (float)sum;
        }
    }
}

static void copy(float *out, const float *in, sb_rows rows) {
    for (size_t r = 0; r < rows.count; r++)
        memcpy(out + r * rows.out_stride, in + r * rows.in_stride, rows.width * sizeof *in);
}

const sb_convolve_kernels sb_convolve_generic = {1, weigh, dot, copy};
