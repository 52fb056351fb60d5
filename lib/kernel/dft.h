// Fourier transforms on whole vectors, for sizes with no prime factor above 5. FFTW does the other
// sizes, and all of them on the generic path, where `lanes` is 0.
#ifndef SB_KERNEL_DFT_H
#define SB_KERNEL_DFT_H

#include "base/memory.h"
#include "kernel/cpu.h"

#include <stdint.h>

// A transform of `size` vectors, in which each lane is a signal of its own.
typedef struct {
    size_t size, passes;
    uint8_t radices[24];
    const float *twiddles; // re, im; pass by pass
} sb_column_plan;

// Which of `lanes` neighbouring complex numbers lies in a lane, once they are parted into re and
// im.
static inline size_t sb_quad_order(size_t lane, size_t lanes) {
    return lane / 4 * 2 + lane % 2 + lane / 2 % 2 * (lanes / 2);
}

// One long transform, as a table of `lanes` columns: down the columns, a twiddle for each entry,
// then along the rows.
typedef struct {
    sb_column_plan columns;
    const float *twiddles; // a vector of re and one of im for each row
} sb_long_plan;

// Where one signal's parts are within a step.
typedef struct {
    uint32_t re, im;
} sb_signal_place;
enum { SB_NO_PART = INT32_MAX };

// Many short transforms, one block to a lane. A block is `size` steps of `step` floats.
typedef struct {
    sb_column_plan columns; // half the size, when `unpack` is set
    const float *unpack;    // for real signals: see sb_unpack_factors
    size_t size, step, signals;
    const sb_signal_place *places;
    // Float j of a block's output is float sources[j] of [signal][bin][re, im], with
    // columns.size + 1 bins to a signal.
    const uint32_t *sources;
    size_t out_floats;
} sb_short_plan;

// The window of one output of a filterbank. Float i of it is weighed by tap i, counting along the
// rows of a fold's table, and added to float (turn + i) of the block, wrapping round.
typedef struct {
    size_t start, length, turn; // in floats
    size_t tap_rows;
    const float *taps;
} sb_bank_window;

// Outputs `period` apart have the same window, `hop` floats further on. The windows' ends rise.
typedef struct {
    const void *in; // where windows[0] starts
    bool is_int8;
    const sb_bank_window *windows;
    size_t period, hop, count;
} sb_bank_job;

typedef struct {
    size_t lanes;
    // Complex numbers in and out, which may not overlap. The work area holds 4 * size floats.
    void (*one_long)(const sb_long_plan *plan, const float *in, float *out, float *work);
    // The work area holds sb_short_work_floats.
    void (*many_short)(const sb_short_plan *plan, const float *in, size_t blocks, float *out,
                       float *work);
    // Folds too, one period to a lane, for blocks too narrow to fill vectors. The work area also
    // holds a vector for each float that a period's windows span, and one more for each lane.
    void (*many_folded)(const sb_short_plan *plan, const sb_bank_job *job, float *out, float *work);
} sb_dft_kernels;

SB_DECLARE_KERNELS(sb_dft_kernels, sb_dft);

bool sb_is_smooth(size_t size);
bool sb_plan_columns(sb_column_plan *plan, size_t size, sb_pool *pool, sb_error *err);
// The size is a smooth multiple of lanes^2.
bool sb_plan_long(sb_long_plan *plan, size_t size, size_t lanes, sb_pool *pool, sb_error *err);
size_t sb_short_work_floats(const sb_short_plan *plan, size_t lanes);

#endif
