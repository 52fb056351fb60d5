// Each output of a filter that decimates by p/q uses one branch of the taps: h[r], h[r + q], ...
#ifndef SB_STAGE_BRANCH_H
#define SB_STAGE_BRANCH_H

#include "design/taps.h"
#include "stream/geometry.h"

// The newest input meets h[first_tap]. An empty branch has first_tap just past the taps.
typedef struct {
    size_t first_tap, length;
    size_t oldest; // in steps after the start of the window
} sb_branch;

static inline size_t sb_branch_length(const sb_geometry *geometry, size_t first_tap) {
    return ((size_t)(geometry->length + geometry->up - 1) - first_tap) / (size_t)geometry->up;
}

static inline sb_branch sb_branch_of(const sb_geometry *geometry, int64_t output,
                                     int64_t window_start) {
    // Counted from one step before the window, the position is small and never negative.
    size_t position = (size_t)((sb_wide)geometry->down * output + geometry->phase -
                               (sb_wide)geometry->up * (window_start - 1));
    size_t up = (size_t)geometry->up, first_tap = SB_MIN(position % up, (size_t)geometry->length);
    size_t length = sb_branch_length(geometry, first_tap);
    return (sb_branch){first_tap, length, position / up - length};
}

// One output in integers. The window has a code every `stride` numbers.
static inline sb_wide sb_branch_sum(const sb_geometry *geometry, sb_branch branch,
                                    const sb_taps *taps, const int64_t *window, size_t stride) {
    sb_wide sum = 0;
    for (size_t k = 0; k < branch.length; k++)
        sum += (sb_wide)taps->codes[branch.first_tap + k * (size_t)geometry->up] *
               window[(branch.oldest + branch.length - 1 - k) * stride];
    return sum;
}

#endif
