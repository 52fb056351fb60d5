// The fold of a polyphase filterbank: rows of samples are weighed by rows of taps and added up.
#ifndef SB_KERNEL_FOLD_H
#define SB_KERNEL_FOLD_H

#include "base/integer.h"
#include "kernel/cpu.h"

#include <stddef.h>

// A table of taps is cut into bands of SB_TAP_COLUMNS, each with all its rows together, so that a
// kernel reads it straight through.
enum { SB_TAP_COLUMNS = 16 };

static inline size_t sb_tap_place(size_t rows, size_t row, size_t column) {
    return (column / SB_TAP_COLUMNS * rows + row) * SB_TAP_COLUMNS + column % SB_TAP_COLUMNS;
}

static inline size_t sb_tap_table_floats(size_t rows, size_t columns) {
    return rows * sb_round_up(columns, SB_TAP_COLUMNS);
}

// out[r*out_row + c] = sum over t < depth of tap(t, tap_column + c) * in[r*hop + t*in_row + c]
// for r < rows and c < width, added in order of t. It is fastest when hop == in_row, since each
// sample is then loaded once for several results.
typedef struct {
    const void *in;
    const float *taps;
    float *out;
    size_t rows, width, depth;
    size_t hop, in_row, out_row;
    size_t tap_rows, tap_column;
} sb_fold_job;

typedef struct {
    void (*floats)(const sb_fold_job *job);
    void (*int8)(const sb_fold_job *job);
} sb_fold_kernels;

SB_DECLARE_KERNELS(sb_fold_kernels, sb_fold);

#endif
