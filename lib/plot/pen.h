// Text, markers and curves on a cairo surface. Lengths are in the units of drawing.c's page.
#ifndef SB_PLOT_PEN_H
#define SB_PLOT_PEN_H

#include "plot/figure.h"

#include <cairo.h>
#include <stdint.h>

typedef struct {
    double left, top, width, height;
} sb_box;

typedef struct {
    double size;
    uint32_t colour;
    bool bold;
} sb_font;

void sb_pen_colour(cairo_t *cr, uint32_t colour, double opacity);
double sb_text_width(cairo_t *cr, sb_font font, const char *text);
// Centred on y. `align` is 0 to start at x, 0.5 to centre on it, and 1 to end there. Text wider
// than `room` is made smaller, and then cut.
void sb_pen_text(cairo_t *cr, sb_font font, const char *text, double x, double y, double align,
                 double room);

// A sample of a style for the legend, centred on (x, y).
enum { SB_SWATCH_WIDTH = 44 };
void sb_pen_swatch(cairo_t *cr, const sb_figure *figure, size_t style, double x, double y);
// The width that suits the figure's curves in panels of this size.
double sb_line_width(const sb_figure *figure, sb_box box);
// Draws a trace of lines or bars in its panel.
void sb_pen_trace(cairo_t *cr, const sb_figure *figure, const sb_trace *trace, sb_box box,
                  double line_width);

static inline double sb_box_x(sb_box box, double fraction) {
    return box.left + box.width * fraction;
}

static inline double sb_box_y(sb_box box, double fraction) {
    return box.top + box.height * (1 - fraction);
}

#endif
