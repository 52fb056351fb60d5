#include "plot/drawing.h"

#include "base/integer.h"
#include "plot/paint.h"
#include "plot/pen.h"

// Whatever its size in pixels, a page has the area of this one, so that text keeps its proportion.
static const double PAGE_AREA = 1600 * 900;
static const double MARGIN = 30, LINE = 36, TICK = 7, DIGIT = 14.5, KEY_WIDTH = 26;
enum { INK = 0x1c2128, FAINT_INK = 0x57606a, GRID = 0xe1e5ea, MOST_LEGEND_LINES = 4 };
static const sb_font TITLE_FONT = {34, INK, true}, CAPTION_FONT = {22, FAINT_INK},
                     AXIS_FONT = {26, INK}, TICK_FONT = {22, INK}, NAME_FONT = {23, INK},
                     PEAK_FONT = {23, INK, true};

typedef struct {
    cairo_t *cr;
    const sb_figure *figure;
    double zoom; // pixels per unit
    sb_box area; // what the panels share
    double gap_x, gap_y;
    sb_box first; // the top left panel
    sb_ticks x_ticks, y_ticks, z_ticks;
} page;

static double on_pixel(const page *p, double length) {
    return round(length * p->zoom) / p->zoom;
}

static sb_box panel_box(const page *p, size_t panel) {
    size_t column = panel % p->figure->columns, row = panel / p->figure->columns;
    sb_box box = p->first;
    box.left = on_pixel(p, box.left + (double)column * (box.width + p->gap_x));
    box.top = on_pixel(p, box.top + (double)row * (box.height + p->gap_y));
    return box;
}

static void draw_rule(const page *p, uint32_t colour, double x, double y, double dx, double dy) {
    sb_pen_colour(p->cr, colour, 1);
    cairo_set_line_width(p->cr, 1.5);
    cairo_move_to(p->cr, x, y);
    cairo_rel_line_to(p->cr, dx, dy);
    cairo_stroke(p->cr);
}

static void draw_frame(const page *p, sb_box box) {
    sb_pen_colour(p->cr, FAINT_INK, 1);
    cairo_set_line_width(p->cr, 1.5);
    cairo_rectangle(p->cr, box.left - 0.75, box.top - 0.75, box.width + 1.5, box.height + 1.5);
    cairo_stroke(p->cr);
}

static sb_text with_true_minus(const char *number) {
    return *number == '-' ? sb_format("−%s", number + 1) : sb_format("%s", number);
}

static void draw_tick_label(const page *p, const char *label, double x, double y, double align) {
    sb_pen_text(p->cr, TICK_FONT, with_true_minus(label).text, x, y, align, INFINITY);
}

static void draw_upright_title(const page *p, const sb_axis *axis, double x) {
    cairo_save(p->cr);
    cairo_translate(p->cr, x, sb_box_y(p->area, 0.5));
    cairo_rotate(p->cr, -M_PI / 2);
    sb_pen_text(p->cr, AXIS_FONT, sb_axis_title(axis).text, 0, 0, 0.5, p->area.height + 2 * LINE);
    cairo_restore(p->cr);
}

// Title, caption and legend. Returns where they end.
static double draw_heading(const page *p, double left, double right) {
    const sb_figure *figure = p->figure;
    double x = left, y = MARGIN + 14;
    sb_pen_text(p->cr, TITLE_FONT, figure->title, left, y, 0, right - left);
    y += LINE + 4;
    sb_pen_text(p->cr, CAPTION_FONT, figure->caption, left, y, 0, right - left);
    for (size_t i = 0, lines = 0; i < figure->styles.count && *figure->styles.items[i]; i++) {
        const char *name = figure->styles.items[i];
        double room = right - left - SB_SWATCH_WIDTH - 10;
        double width = SB_SWATCH_WIDTH + 10 + fmin(sb_text_width(p->cr, NAME_FONT, name), room);
        if (i == 0 || x + width > right) {
            if (lines++ == MOST_LEGEND_LINES)
                break;
            x = left;
            y += LINE + 4;
        }
        sb_pen_swatch(p->cr, figure, i, x + SB_SWATCH_WIDTH / 2.0, y);
        sb_pen_text(p->cr, NAME_FONT, name, x + SB_SWATCH_WIDTH + 10, y, 0, room);
        x += width + 34;
    }
    return y + LINE * 0.8;
}

// The margins depend on the width of the ticks' labels, and the ticks on what the margins leave.
static void lay_out(page *p, double width, double height) {
    const sb_figure *figure = p->figure;
    double rows = (double)figure->rows, columns = (double)figure->columns;
    double names = *figure->panels.items[0] ? LINE : 0;
    p->y_ticks = sb_axis_ticks(&figure->y, (height - 230) / rows - names, 1.5 * LINE, 0);
    double left = MARGIN + LINE + 2 * TICK + DIGIT * ((double)p->y_ticks.widest + 0.5);
    // Half of the last label may stand past the frame, and is at most as wide as with these ticks.
    size_t digits = sb_axis_ticks(&figure->x, width / columns, 3 * DIGIT, DIGIT).widest;
    double right = width - fmax(1.6 * MARGIN, DIGIT * (double)digits / 2 + TICK);
    double top = draw_heading(p, left, right) + names, bottom = height - MARGIN - 2 * LINE;
    if (figure->has_images) {
        p->z_ticks = sb_axis_ticks(&figure->z, bottom - top, 2 * LINE, 0);
        right -= KEY_WIDTH + 1.5 * LINE + DIGIT * (double)p->z_ticks.widest;
    }
    p->area = (sb_box){left, top, right - left, bottom - top};
    p->gap_x = 44;
    p->gap_y = names + 14 + (figure->panels.count % figure->columns ? LINE / 2 : 0);
    p->first =
        (sb_box){left, top, on_pixel(p, fmax((p->area.width + p->gap_x) / columns - p->gap_x, 10)),
                 on_pixel(p, fmax((p->area.height + p->gap_y) / rows - p->gap_y, 10))};
    p->x_ticks = sb_axis_ticks(&figure->x, p->first.width, 3 * DIGIT, DIGIT);
}

static void draw_axes(const page *p, size_t panel) {
    sb_box box = panel_box(p, panel);
    double bottom = box.top + box.height;
    for (size_t i = 0; i < p->x_ticks.count; i++) {
        double x = sb_box_x(box, p->x_ticks.fractions[i]);
        if (!p->figure->has_images)
            draw_rule(p, GRID, x, box.top, 0, box.height);
        draw_rule(p, FAINT_INK, x, bottom, 0, TICK);
        if (sb_is_lowest_panel(p->figure, panel))
            draw_tick_label(p, p->x_ticks.labels[i].text, x, bottom + TICK + 17, 0.5);
    }
    for (size_t i = 0; i < p->y_ticks.count; i++) {
        double y = sb_box_y(box, p->y_ticks.fractions[i]);
        if (!p->figure->has_images)
            draw_rule(p, GRID, box.left, y, box.width, 0);
        draw_rule(p, FAINT_INK, box.left, y, -TICK, 0);
        if (panel % p->figure->columns == 0)
            draw_tick_label(p, p->y_ticks.labels[i].text, box.left - 2 * TICK, y, 1);
    }
    draw_frame(p, box);
    sb_pen_text(p->cr, NAME_FONT, p->figure->panels.items[panel], box.left + box.width / 2,
                box.top - LINE / 2, 0.5, box.width);
}

// Stretches levels over a box. Missing ones leave the paper blank.
static void draw_levels(const page *p, sb_box box, const float *levels, size_t width,
                        size_t height) {
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)width, (int)height);
    cairo_surface_flush(image);
    unsigned char *bytes = cairo_image_surface_get_data(image); // if NULL, `cr` takes the error
    size_t stride = (size_t)cairo_image_surface_get_stride(image);
    for (size_t y = 0; bytes && y < height; y++)
        for (size_t x = 0; x < width; x++) {
            float level = levels[y * width + x];
            ((uint32_t *)(bytes + y * stride))[x] =
                isnan(level) ? 0xffffff : sb_level_colour(level);
        }
    cairo_surface_mark_dirty(image);
    cairo_save(p->cr);
    cairo_translate(p->cr, box.left, box.top);
    cairo_scale(p->cr, box.width / (double)width, box.height / (double)height);
    cairo_set_source_surface(p->cr, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(p->cr), CAIRO_FILTER_NEAREST);
    cairo_paint(p->cr);
    cairo_restore(p->cr);
    cairo_surface_destroy(image);
}

static bool draw_images(const page *p, size_t panel, sb_pool *pool, sb_error *err) {
    sb_box box = panel_box(p, panel);
    size_t width = (size_t)SB_MAX(lround(box.width * p->zoom), 1);
    size_t height = (size_t)SB_MAX(lround(box.height * p->zoom), 1);
    const float *levels = sb_rasterize(p->figure, panel, width, height, pool, err);
    if (levels)
        draw_levels(p, box, levels, width, height);
    return levels;
}

static void draw_colour_key(const page *p, double page_width) {
    float levels[256];
    for (size_t i = 0; i < SB_COUNT(levels); i++)
        levels[i] = 1 - (float)i / 255;
    sb_box box = {p->area.left + p->area.width + 26, p->area.top, KEY_WIDTH, p->area.height};
    draw_levels(p, box, levels, 1, SB_COUNT(levels));
    draw_frame(p, box);
    for (size_t i = 0; i < p->z_ticks.count; i++) {
        double x = box.left + box.width, y = sb_box_y(box, p->z_ticks.fractions[i]);
        draw_rule(p, FAINT_INK, x, y, TICK, 0);
        draw_tick_label(p, p->z_ticks.labels[i].text, x + 1.6 * TICK, y, 0);
    }
    draw_upright_title(p, &p->figure->z, page_width - MARGIN - 10);
}

static void draw_peak(const page *p) {
    const sb_peak *peak = &p->figure->peak;
    sb_box box = panel_box(p, peak->panel);
    double across = sb_axis_fraction(&p->figure->x, peak->x), side = across < 0.6 ? 1 : -1;
    double x = sb_box_x(box, across), y = sb_box_y(box, sb_axis_fraction(&p->figure->y, peak->y));
    sb_pen_colour(p->cr, INK, 1);
    cairo_set_line_width(p->cr, 2);
    cairo_arc(p->cr, x, y, 8, 0, 2 * M_PI);
    cairo_stroke(p->cr);
    // No curve is higher than the peak, so the space above it is clear.
    sb_pen_text(p->cr, PEAK_FONT, with_true_minus(peak->text.text).text, x + 18 * side,
                fmax(y - 20, box.top + 16), side < 0,
                box.width * (side < 0 ? across : 1 - across) - 22);
}

// Text is placed and smoothed the same way whatever the desktop prefers.
static void fix_font_options(cairo_t *cr) {
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cr, options);
    cairo_font_options_destroy(options);
}

bool sb_draw_figure(cairo_t *cr, const sb_figure *figure, double width, double height,
                    sb_pool *pool, sb_error *err) {
    // A long, thin picture gets smaller text, so that there is room left between the margins.
    double zoom = fmin(sqrt(width * height / PAGE_AREA), fmin(width / 900, height / 560));
    page p = {cr, figure, zoom};
    sb_pen_colour(cr, 0xffffff, 1);
    cairo_paint(cr);
    cairo_scale(cr, zoom, zoom);
    fix_font_options(cr);
    lay_out(&p, width / zoom, height / zoom);

    for (size_t panel = 0; panel < figure->panels.count; panel++) {
        if (figure->has_images && !draw_images(&p, panel, pool, err))
            return false;
        draw_axes(&p, panel);
    }
    double line_width = sb_line_width(figure, p.first);
    for (size_t t = 0; !figure->has_images && t < sb_trace_count(figure); t++)
        sb_pen_trace(cr, figure, &sb_traces(figure)[t], panel_box(&p, sb_traces(figure)[t].panel),
                     line_width);
    if (figure->has_images)
        draw_colour_key(&p, width / zoom);
    if (*figure->peak.text.text)
        draw_peak(&p);
    sb_pen_text(cr, AXIS_FONT, sb_axis_title(&figure->x).text, sb_box_x(p.area, 0.5),
                height / zoom - MARGIN - 8, 0.5, p.area.width);
    draw_upright_title(&p, &figure->y, MARGIN + 10);
    return true;
}
