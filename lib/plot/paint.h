// What the renderers share: colours, and fitting an image to pixels.
#ifndef SB_PLOT_PAINT_H
#define SB_PLOT_PAINT_H

#include "plot/figure.h"

#include <stdint.h>

// For a level from 0 to 1, as 0xRRGGBB. Brightness rises evenly, so it also reads in grey.
uint32_t sb_level_colour(double level);

// The images of one panel as levels[height][width], top row first, from 0 to 1 on the z axis, and
// NaN where there are no data. A pixel shows the strongest of its cells, so thin lines survive.
float *sb_rasterize(const sb_figure *figure, size_t panel, size_t width, size_t height,
                    sb_pool *pool, sb_error *err);

#endif
