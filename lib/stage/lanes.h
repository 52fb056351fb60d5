// Moving neighbouring lanes between streams of different shapes.
#ifndef SB_STAGE_LANES_H
#define SB_STAGE_LANES_H

#include <string.h>

// Inlined with a constant size, each memcpy is one move.
static inline void sb_copy_each(char *to, size_t to_stride, const char *from, size_t from_stride,
                                size_t bytes, size_t steps) {
    for (size_t step = 0; step < steps; step++)
        memcpy(to + step * to_stride, from + step * from_stride, bytes);
}

// Copies `bytes` from each of some steps, which lie a stride apart.
static inline void sb_copy_lanes(void *to, size_t to_stride, const void *from, size_t from_stride,
                                 size_t bytes, size_t steps) {
    if (bytes == to_stride && bytes == from_stride)
        memcpy(to, from, bytes * steps);
    else if (bytes == 1)
        sb_copy_each(to, to_stride, from, from_stride, 1, steps);
    else if (bytes == 2)
        sb_copy_each(to, to_stride, from, from_stride, 2, steps);
    else if (bytes == 4)
        sb_copy_each(to, to_stride, from, from_stride, 4, steps);
    else if (bytes == 8)
        sb_copy_each(to, to_stride, from, from_stride, 8, steps);
    else
        sb_copy_each(to, to_stride, from, from_stride, bytes, steps);
}

#endif
