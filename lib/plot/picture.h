// A figure as a PNG, SVG or PDF file. The same figure gives the same bytes.
#ifndef SB_PLOT_PICTURE_H
#define SB_PLOT_PICTURE_H

#include "plot/figure.h"

typedef enum { SB_PLOT_UNSET, SB_PLOT_TEXT, SB_PLOT_PNG, SB_PLOT_SVG, SB_PLOT_PDF } sb_plot_format;

// Appends the file to `bytes`. The size is in pixels, of which an inch has 96.
bool sb_render_picture(const sb_figure *figure, sb_plot_format format, int width, int height,
                       sb_buffer *bytes, sb_error *err);

#endif
