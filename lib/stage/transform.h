// Forward Fourier transforms of blocks, by whichever method suits their size.
#ifndef SB_STAGE_TRANSFORM_H
#define SB_STAGE_TRANSFORM_H

#include "base/number.h"
#include "kernel/dft.h"

typedef enum { SB_REAL_SIGNALS, SB_COMPLEX_SIGNALS, SB_PAIRED_SIGNALS } sb_signal_kind;

// A block is [size][inputs][channels] samples. Paired inputs are real, and are taken two at a time
// as a + jb. The result is [input or pair][channel][bin] complex floats.
typedef struct {
    size_t size, inputs, channels;
    sb_signal_kind kind;
    sb_list bins; // of real signals, up to size / 2
} sb_transform_shape;

typedef struct sb_transform sb_transform;

const sb_transform *sb_transform_open(const sb_transform_shape *shape, sb_pool *pool,
                                      sb_error *err);
size_t sb_transform_scratch_bytes(const sb_transform *transform);
// Calls are at their fastest on a multiple of this many blocks.
size_t sb_transform_batch(const sb_transform *transform);
// The kernel's plan where the method is one block to a lane, and otherwise NULL.
const sb_short_plan *sb_transform_short_plan(const sb_transform *transform);
const char *sb_transform_method(const sb_transform *transform);
// Each block's result has the same bits however many are in the call, and wherever it lies.
void sb_transform_run(const sb_transform *transform, const float *in, size_t blocks, float *out,
                      void *scratch);

#endif
