#include "stream/geometry.h"

#include "base/limits.h"

// Results past the limit stay past it, with room left for adding a window.
static int64_t clamped(sb_wide index) {
    const int64_t bound = SB_MAX_INDEX + SB_MAX_INDEX / 2;
    return (int64_t)SB_MAX(-bound, SB_MIN(index, bound));
}

int64_t sb_oldest_input(const sb_geometry *g, int64_t output) {
    return clamped(sb_ceil_div((sb_wide)g->down * output + g->phase - (g->length - 1), g->up));
}

int64_t sb_newest_input(const sb_geometry *g, int64_t output) {
    return clamped(sb_floor_div((sb_wide)g->down * output + g->phase, g->up));
}

int64_t sb_first_output_needing(const sb_geometry *g, int64_t input) {
    return clamped(sb_ceil_div((sb_wide)g->up * input - g->phase, g->down));
}

int64_t sb_first_output_after(const sb_geometry *g, int64_t input) {
    int64_t length = SB_MAX(g->length, g->up);
    return clamped(sb_ceil_div((sb_wide)g->up * (input - 1) - g->phase + length, g->down));
}

sb_ratio sb_output_position(const sb_geometry *g, sb_ratio input) {
    sb_ratio delay = sb_fraction(g->length - 1 - 2 * (sb_wide)g->phase, 2);
    return sb_scale(sb_add(sb_scale(input, g->up, 1), delay), 1, g->down);
}
