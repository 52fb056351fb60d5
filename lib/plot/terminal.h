// A figure as lines of text.
#ifndef SB_PLOT_TERMINAL_H
#define SB_PLOT_TERMINAL_H

#include "plot/cells.h"
#include "plot/figure.h"

// How many lines show the figure well.
int sb_text_height(const sb_figure *figure);
// Appends the lines to `bytes`.
bool sb_render_text(const sb_figure *figure, sb_display display, sb_buffer *bytes, sb_error *err);

#endif
