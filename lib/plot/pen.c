#include "plot/pen.h"

#include "base/integer.h"
#include "plot/label.h"

#include <string.h>

static const double LINE_WIDTH = 3, THIN_LINE_WIDTH = 1.7, MARKER_RADIUS = 7.5, DOT_RADIUS = 4.5;
enum { MARKERS_PER_CURVE = 6, MOST_DOTTED_POINTS = 70 };

void sb_pen_colour(cairo_t *cr, uint32_t colour, double opacity) {
    cairo_set_source_rgba(cr, (colour >> 16) / 255.0, (colour >> 8 & 0xff) / 255.0,
                          (colour & 0xff) / 255.0, opacity);
}

double sb_text_width(cairo_t *cr, sb_font font, const char *text) {
    cairo_select_font_face(cr, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           font.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cr, font.size);
    cairo_text_extents_t extents;
    cairo_text_extents(cr, sb_clean_label(text).text, &extents);
    return extents.x_advance;
}

void sb_pen_text(cairo_t *cr, sb_font font, const char *text, double x, double y, double align,
                 double room) {
    sb_label label = sb_clean_label(text);
    double width = sb_text_width(cr, font, label.text);
    if (width > room)
        font.size *= fmax(0.99 * room / width, 0.7);
    size_t end = strlen(label.text);
    while ((width = sb_text_width(cr, font, label.text)) > room && end > sizeof "…") {
        for (end -= sizeof "…"; (label.text[end] & 0xc0) == 0x80;)
            end--;
        memcpy(label.text + end, "…", sizeof "…");
        end += strlen("…");
    }
    sb_pen_colour(cr, font.colour, 1);
    cairo_move_to(cr, x - width * align, y + 0.36 * font.size);
    cairo_show_text(cr, label.text);
    cairo_new_path(cr);
}

// Neighbours differ in brightness as well as in hue.
static void use_style(cairo_t *cr, size_t style, double opacity) {
    static const uint32_t colours[] = {0x17518f, 0xee8a1c, 0x1d9470, 0x8f1d2c,
                                       0x62b3e4, 0x6a3d9a, 0xb5b02a, 0x3a3a3a};
    sb_pen_colour(cr, colours[style % SB_COUNT(colours)], opacity);
}

// Shapes tell curves apart in grey, where dashes would be lost in the noise.
static void outline_shape(cairo_t *cr, size_t style, double x, double y, double size) {
    static const struct {
        int corners;
        double turn, size;
    } shapes[] = {{24, 0, 1}, {4, 0.125, 1.25}, {3, 0.75, 1.4}, {4, 0, 1.3}, {3, 0.25, 1.4}};
    size_t shape = style % SB_COUNT(shapes);
    for (int i = 0; i < shapes[shape].corners; i++) {
        double angle = 2 * M_PI * (shapes[shape].turn + (double)i / shapes[shape].corners);
        double radius = size * shapes[shape].size;
        cairo_line_to(cr, x + radius * cos(angle), y + radius * sin(angle));
    }
    cairo_close_path(cr);
}

static void draw_marker(cairo_t *cr, size_t style, double x, double y) {
    outline_shape(cr, style, x, y, MARKER_RADIUS);
    sb_pen_colour(cr, 0xffffff, 1);
    cairo_set_line_width(cr, 3);
    cairo_stroke_preserve(cr);
    use_style(cr, style, 1);
    cairo_fill(cr);
}

void sb_pen_swatch(cairo_t *cr, const sb_figure *figure, size_t style, double x, double y) {
    use_style(cr, style, 1);
    cairo_set_line_width(cr, LINE_WIDTH);
    cairo_move_to(cr, x - SB_SWATCH_WIDTH / 2.0, y);
    cairo_rel_line_to(cr, SB_SWATCH_WIDTH, 0);
    cairo_stroke(cr);
    if (figure->styles.count > 1)
        draw_marker(cr, style, x, y);
}

// How one trace is drawn.
typedef struct {
    cairo_t *cr;
    size_t style;
    bool is_alone;
    const sb_figure *figure;
    sb_box box;
    double width;
} stroke;

static double x_of(const stroke *pen, double x) {
    return sb_box_x(pen->box, sb_axis_fraction(&pen->figure->x, x));
}

static double y_of(const stroke *pen, double y) {
    return sb_box_y(pen->box, sb_axis_fraction(&pen->figure->y, y));
}

static void shade_run(const stroke *pen, const sb_point *points, size_t count) {
    double ground = pen->box.top + pen->box.height;
    cairo_move_to(pen->cr, x_of(pen, points[0].x), ground);
    for (size_t i = 0; i < count; i++)
        cairo_line_to(pen->cr, x_of(pen, points[i].x), y_of(pen, points[i].high));
    cairo_line_to(pen->cr, x_of(pen, points[count - 1].x), ground);
    use_style(pen->cr, pen->style, 0.13);
    cairo_fill(pen->cr);
}

// Unbroken points: a line, or where values were folded the band between low and high.
static void draw_run(const stroke *pen, const sb_point *points, size_t count) {
    bool is_band = false;
    for (size_t i = 0; i < count; i++) {
        cairo_line_to(pen->cr, x_of(pen, points[i].x), y_of(pen, points[i].high));
        is_band |= points[i].low != points[i].high;
    }
    if (is_band) {
        for (size_t i = count; i--;)
            cairo_line_to(pen->cr, x_of(pen, points[i].x), y_of(pen, points[i].low));
        cairo_close_path(pen->cr);
        use_style(pen->cr, pen->style, pen->is_alone ? 1 : 0.55);
        cairo_fill_preserve(pen->cr);
    }
    use_style(pen->cr, pen->style, pen->is_alone ? 1 : 0.9);
    cairo_set_line_width(pen->cr, pen->width);
    cairo_stroke(pen->cr);
}

// Earlier styles have larger dots, so that they show where curves coincide.
static void draw_dots(const stroke *pen, const sb_point *points, size_t count) {
    double later = (double)(pen->figure->styles.count - 1 - pen->style);
    double size = fmin(DOT_RADIUS + 2 * later, MARKER_RADIUS);
    use_style(pen->cr, pen->style, 1);
    for (size_t i = 0; i < count; i++) {
        outline_shape(pen->cr, pen->style, x_of(pen, points[i].x), y_of(pen, points[i].high), size);
        cairo_fill(pen->cr);
    }
}

// Curves that swing up and down all the time, as noise does, need a finer line.
double sb_line_width(const sb_figure *figure, sb_box box) {
    double most = 0;
    for (size_t t = 0; t < sb_trace_count(figure); t++) {
        const sb_trace *trace = &sb_traces(figure)[t];
        double travel = 0;
        for (size_t i = 1; i < trace->count; i++)
            if (!isnan(trace->points[i].high + trace->points[i - 1].high))
                travel += fmin(fabs(sb_axis_fraction(&figure->y, trace->points[i].high) -
                                    sb_axis_fraction(&figure->y, trace->points[i - 1].high)),
                               1);
        most = fmax(most, travel * box.height / box.width);
    }
    return fmax(LINE_WIDTH - most / 16, THIN_LINE_WIDTH);
}

// Whether there is room for a dot on every point.
static bool is_sparse(const stroke *pen, const sb_trace *trace) {
    double length = x_of(pen, trace->extent.high) - x_of(pen, trace->extent.low);
    return trace->shape == SB_LINE && trace->count <= MOST_DOTTED_POINTS &&
           (double)trace->count * 12 < length;
}

static void draw_line(const stroke *pen, const sb_trace *trace) {
    for (size_t first = 0, end; first < trace->count; first = end + 1) {
        for (end = first; end < trace->count && !isnan(trace->points[end].high);)
            end++;
        if (pen->figure->shaded && end > first)
            shade_run(pen, trace->points + first, end - first);
        draw_run(pen, trace->points + first, end - first);
        if (is_sparse(pen, trace) || end - first == 1)
            draw_dots(pen, trace->points + first, end - first);
    }
}

// Bars that touch share one outline.
static void draw_bars(const stroke *pen, const sb_trace *trace) {
    double half = trace->bar_width / 2, ground = y_of(pen, 0);
    for (size_t i = 0; i < trace->count; i++) {
        const sb_point *bar = &trace->points[i];
        if (i == 0 || bar->x - bar[-1].x > 2.01 * half)
            cairo_move_to(pen->cr, x_of(pen, bar->x - half), ground);
        cairo_line_to(pen->cr, x_of(pen, bar->x - half), y_of(pen, bar->high));
        cairo_line_to(pen->cr, x_of(pen, bar->x + half), y_of(pen, bar->high));
        if (i + 1 == trace->count || bar[1].x - bar->x > 2.01 * half)
            cairo_line_to(pen->cr, x_of(pen, bar->x + half), ground);
    }
    use_style(pen->cr, pen->style, pen->is_alone ? 0.35 : 0.15);
    cairo_fill_preserve(pen->cr);
    use_style(pen->cr, pen->style, 1);
    cairo_set_line_width(pen->cr, LINE_WIDTH);
    cairo_stroke(pen->cr);
}

// Each style has its markers at other places, so that they show where curves coincide. A marker
// sits on the highest point nearby, clear of any null.
static void draw_markers(const stroke *pen, const sb_trace *trace) {
    double spacing = pen->box.width / MARKERS_PER_CURVE;
    double share = ((double)pen->style + 0.5) / (double)pen->figure->styles.count;
    double next = pen->box.left + spacing * share;
    for (size_t i = 0; i < trace->count; i++) {
        const sb_point *best = &trace->points[i];
        double x = x_of(pen, best->x);
        if (x < next || isnan(best->high))
            continue;
        for (size_t j = i; j < trace->count && x_of(pen, trace->points[j].x) < x + spacing / 16;
             j++)
            if (trace->points[j].high > best->high)
                best = &trace->points[j];
        draw_marker(pen->cr, pen->style, x_of(pen, best->x), y_of(pen, best->high));
        next += spacing * (floor((x - next) / spacing) + 1);
    }
}

void sb_pen_trace(cairo_t *cr, const sb_figure *figure, const sb_trace *trace, sb_box box,
                  double line_width) {
    stroke pen = {cr, trace->style, figure->styles.count == 1, figure, box, line_width};
    cairo_save(cr);
    cairo_rectangle(cr, box.left, box.top, box.width, box.height);
    cairo_clip(cr);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    if (trace->shape == SB_BARS)
        draw_bars(&pen, trace);
    else
        draw_line(&pen, trace);
    if (!pen.is_alone && !is_sparse(&pen, trace))
        draw_markers(&pen, trace);
    cairo_restore(cr);
}
