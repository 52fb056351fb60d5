// y[m] = sum over i of h[p*m + P - q*i] * x[i], for every float of a step, in the fastest way that
// the shape allows. The way is chosen once, so no output depends on how the work is cut.
#ifndef SB_STAGE_CONVOLVER_H
#define SB_STAGE_CONVOLVER_H

#include "design/taps.h"
#include "kernel/convolve.h"
#include "stream/stage.h"

typedef enum {
    SB_ACROSS_STEP,  // wide steps fill vectors by themselves
    SB_ALONG_TIME,   // the input is dealt into planes, in which a vector spans several outputs
    SB_ALONG_WINDOW, // a vector spans several taps of one output
} sb_vector_axis;

typedef struct {
    // Set these, and then call sb_convolver_init.
    sb_geometry geometry;
    size_t width; // floats in a step
    size_t every; // outputs are wanted this far apart

    size_t scratch_bytes;
    // Wanted outputs `period` apart use the same branch of the taps, `advance` inputs further on.
    size_t period, advance;
    sb_vector_axis axis;
    const sb_convolve_kernels *kernels;
    sb_terms *branches; // branch r has h[r], h[r + q], ..., from the oldest input to the newest
    size_t batch, plane_floats; // along time: outputs at once, and the size of each plane
} sb_convolver;

bool sb_convolver_init(sb_convolver *convolver, const sb_taps *taps, sb_pool *pool, sb_error *err);
// Writes `count` wanted outputs side by side, from output `first`. `in` begins at step `in_first`.
void sb_convolve(const sb_convolver *convolver, const float *in, int64_t in_first, float *out,
                 int64_t first, size_t count, float *scratch);

// Raises a stage's tile, as far as memory allows, until the windows of neighbouring calls overlap
// little and each branch has whole blocks of rows. Without a convolver the period is 1.
void sb_widen_tile(sb_stage *stage, size_t period);

#endif
