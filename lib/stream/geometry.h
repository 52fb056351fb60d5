// Which inputs each output depends on.
#ifndef SB_STREAM_GEOMETRY_H
#define SB_STREAM_GEOMETRY_H

#include "base/ratio.h"

// Which outputs exist where a stream starts and ends.
typedef enum {
    SB_ENDS_CAUSAL, // those whose newest tap is inside it: q*first <= p*m + P < q*end
    SB_ENDS_WHOLE,  // those whose whole window is
    SB_ENDS_FLUSH,  // those whose window touches it
} sb_ends;

// Output m uses input i when 0 <= down*m + phase - up*i < length, and has the time of input
// position (down*m + phase - (length - 1)/2) / up.
typedef struct {
    int64_t up, down, phase, length;
    int64_t
        stride; // above 1, only every stride-th input of the window is used; needs up = down = 1
    sb_ends ends;
} sb_geometry;

#define SB_POINTWISE ((sb_geometry){.up = 1, .down = 1, .length = 1})

// The window of output m is [oldest, newest]. It is empty for some m if length < up.
int64_t sb_oldest_input(const sb_geometry *geometry, int64_t output);
int64_t sb_newest_input(const sb_geometry *geometry, int64_t output);
// The first output that is not settled by the inputs before this one.
int64_t sb_first_output_needing(const sb_geometry *geometry, int64_t input);
// The first output whose window starts at or after this input. An empty window goes with the input
// before it, so that a run of inputs reaches the same outputs however it is cut up.
int64_t sb_first_output_after(const sb_geometry *geometry, int64_t input);
// The output position that has the time of an input position.
sb_ratio sb_output_position(const sb_geometry *geometry, sb_ratio input);

#endif
