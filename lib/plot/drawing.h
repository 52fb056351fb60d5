// Lays a figure out on a cairo surface.
#ifndef SB_PLOT_DRAWING_H
#define SB_PLOT_DRAWING_H

#include "plot/figure.h"

#include <cairo.h>

// The size is the surface's. Cairo's own errors are left in `cr`.
bool sb_draw_figure(cairo_t *cr, const sb_figure *figure, double width, double height,
                    sb_pool *pool, sb_error *err);

#endif
