#include "plot/terminal.h"

#include "base/integer.h"
#include "plot/paint.h"

#include <string.h>

enum { BRAILLE = 0x2800, MOST_LEGEND_LINES = 3, KEY_WIDTH = 16 };

// A panel's inside, in cells. Its axes run just to the left and below.
typedef struct {
    int left, top, width, height;
} area;

typedef struct {
    sb_cells cells;
    const sb_figure *figure;
    bool unicode, colour;
    area first; // the top left panel
    int pitch_x, pitch_y;
    sb_ticks x_ticks, y_ticks;
} sheet;

static bool has_panel_names(const sb_figure *figure) {
    return *figure->panels.items[0];
}

int sb_text_height(const sb_figure *figure) {
    return SB_MAX(24, 6 + 9 * (int)figure->rows);
}

static void put(sheet *s, int x, int y, uint32_t unicode, char ascii) {
    *sb_cell_at(&s->cells, x, y) = (sb_cell){s->unicode ? unicode : (uint32_t)ascii};
}

// Braille has eight dots to a cell, but only colour can tell one curve's dots from another's.
static bool uses_braille(const sheet *s) {
    return s->unicode && (s->colour || s->figure->styles.count == 1);
}

static sb_cell style_mark(size_t style) {
    static const char marks[] = "*o+x#@%=";
    static const uint32_t inks[] = {36, 33, 32, 35, 34, 31, 96, 93};
    return (sb_cell){(uint32_t)marks[style % strlen(marks)], inks[style % SB_COUNT(inks)]};
}

// The one of `count` equal parts that a fraction lies in; -1 or `count` when it is outside.
static int part_of(double fraction, int count) {
    return fraction < 0 ? -1 : fraction > 1 ? count : SB_MIN((int)(fraction * count), count - 1);
}

static int tick_place(double fraction, int count) {
    return part_of(fmin(fmax(fraction, 0), 1), count);
}

// Sets the dots of one column between two heights, given as fractions.
static void draw_upright(sheet *s, area box, size_t style, int x, double from, double to) {
    static const uint8_t dots[2][4] = {{0x40, 0x04, 0x02, 0x01}, {0x80, 0x20, 0x10, 0x08}};
    int last = SB_MIN(part_of(fmax(from, to), 4 * box.height), 4 * box.height - 1);
    for (int y = SB_MAX(part_of(fmin(from, to), 4 * box.height), 0); y <= last; y++) {
        sb_cell *cell = sb_cell_at(&s->cells, box.left + x / 2, box.top + box.height - 1 - y / 4);
        uint32_t before = cell->character;
        *cell = style_mark(style);
        if (uses_braille(s))
            cell->character = BRAILLE | before | dots[x & 1][y & 3];
    }
}

// A straight line between two places, given as fractions.
static void draw_stroke(sheet *s, area box, size_t style, double x0, double y0, double x1,
                        double y1) {
    int columns = 2 * box.width, last = SB_MIN(part_of(x1, columns), columns - 1);
    for (int x = SB_MAX(part_of(x0, columns), 0); x <= last; x++) {
        double enters = x1 > x0 ? fmax(((double)x / columns - x0) / (x1 - x0), 0) : 0;
        double leaves = x1 > x0 ? fmin((double)(x + 1) / columns - x0, x1 - x0) / (x1 - x0) : 1;
        draw_upright(s, box, style, x, y0 + (y1 - y0) * enters, y0 + (y1 - y0) * leaves);
    }
}

static void draw_trace(sheet *s, area box, const sb_trace *trace) {
    const sb_axis *across = &s->figure->x, *up = &s->figure->y;
    for (size_t i = 0; i < trace->count; i++) {
        const sb_point *point = &trace->points[i];
        if (isnan(point->high))
            continue;
        double x = sb_axis_fraction(across, point->x), high = sb_axis_fraction(up, point->high);
        double low = sb_axis_fraction(up, point->low);
        if (trace->shape == SB_BARS) {
            double half = sb_axis_fraction(across, point->x + trace->bar_width / 2) - x;
            int columns = 2 * box.width, last = SB_MIN(part_of(x + half, columns), columns - 1);
            double from = s->figure->styles.count == 1 ? low : high; // else bars hide each other
            for (int at = SB_MAX(part_of(x - half, columns), 0); point->high > 0 && at <= last;
                 at++)
                draw_upright(s, box, trace->style, at, from, high);
            continue;
        }
        draw_stroke(s, box, trace->style, x, low, x, high);
        if (i && !isnan(point[-1].high))
            draw_stroke(s, box, trace->style, sb_axis_fraction(across, point[-1].x),
                        sb_axis_fraction(up, point[-1].high), x, high);
    }
}

// One cell of an image: two pixels in colour, or else one shade.
static sb_cell shade(const sheet *s, float upper, float lower) {
    static const uint32_t blocks[] = {U'·', U'░', U'▒', U'▓', U'█'};
    static const char marks[] = ".:-=+*#%@";
    float level = fmaxf(upper, lower);
    if (isnan(level))
        return (sb_cell){0};
    uint32_t ink = SB_RGB | sb_level_colour(level);
    if (!s->unicode)
        return (sb_cell){(uint32_t)marks[part_of(level, (int)strlen(marks))], ink};
    if (!s->colour)
        return (sb_cell){blocks[part_of(level, SB_COUNT(blocks))]};
    if (isnan(upper) || isnan(lower))
        return (sb_cell){isnan(upper) ? U'▄' : U'▀', ink};
    return (sb_cell){U'▀', SB_RGB | sb_level_colour(upper), SB_RGB | sb_level_colour(lower)};
}

static bool draw_images(sheet *s, area box, size_t panel, sb_pool *pool, sb_error *err) {
    int halves = s->unicode && s->colour ? 2 : 1;
    const float *levels = sb_rasterize(s->figure, panel, (size_t)box.width,
                                       (size_t)box.height * (size_t)halves, pool, err);
    for (int y = 0; levels && y < box.height; y++)
        for (int x = 0; x < box.width; x++) {
            const float *upper = &levels[y * halves * box.width + x];
            *sb_cell_at(&s->cells, box.left + x, box.top + y) =
                shade(s, *upper, upper[(halves - 1) * box.width]);
        }
    return levels;
}

static void draw_axes(sheet *s, area box, size_t panel) {
    int bottom = box.top + box.height;
    for (int y = box.top; y < bottom; y++)
        put(s, box.left - 1, y, U'│', '|');
    for (int x = box.left; x < box.left + box.width; x++)
        put(s, x, bottom, U'─', '-');
    put(s, box.left - 1, bottom, U'└', '+');
    for (size_t i = 0; i < s->y_ticks.count; i++) {
        int y = bottom - 1 - tick_place(s->y_ticks.fractions[i], box.height);
        put(s, box.left - 1, y, U'┤', '+');
        if (panel % s->figure->columns == 0)
            sb_cells_text(&s->cells, s->y_ticks.labels[i].text, box.left - 2, y, 1, box.left);
    }
    for (size_t i = 0; i < s->x_ticks.count; i++) {
        int x = box.left + tick_place(s->x_ticks.fractions[i], box.width);
        int length = (int)strlen(s->x_ticks.labels[i].text);
        int start = SB_MAX(SB_MIN(x - length / 2, box.left + box.width - length), box.left - 1);
        put(s, x, bottom, U'┬', '+');
        if (sb_is_lowest_panel(s->figure, panel))
            sb_cells_text(&s->cells, s->x_ticks.labels[i].text, start, bottom + 1, 0, length);
    }
    if (has_panel_names(s->figure))
        sb_cells_text(&s->cells, s->figure->panels.items[panel], box.left + box.width / 2,
                      box.top - 1, 0.5, box.width);
}

static void draw_peak(sheet *s, area box) {
    const sb_peak *peak = &s->figure->peak;
    int x = tick_place(sb_axis_fraction(&s->figure->x, peak->x), box.width);
    int y = box.height - 1 - tick_place(sb_axis_fraction(&s->figure->y, peak->y), box.height);
    int length = (int)strlen(peak->text.text);
    int start = x + 2 + length <= box.width ? x + 2 : x - 1 - length;
    if (start >= 0)
        sb_cells_text(&s->cells, peak->text.text, box.left + start, box.top + y, 0, length);
}

// "Power (dB): -40 ░▒▓█ 0"
static void draw_colour_key(sheet *s, int x, int y) {
    const sb_axis *z = &s->figure->z;
    int room = s->cells.display.width - x;
    x += sb_cells_text(&s->cells, sb_format("%s: %.3g ", sb_axis_title(z).text, z->range.low).text,
                       x, y, 0, room);
    for (int i = 0; i < KEY_WIDTH; i++) {
        float level = (float)i / (KEY_WIDTH - 1);
        *sb_cell_at(&s->cells, x++, y) = shade(s, level, level);
    }
    sb_cells_text(&s->cells, sb_format("%.3g", z->range.high).text, x + 1, y, 0,
                  s->cells.display.width - x - 1);
}

// Title, caption, the y axis's title and the legend. Returns how many lines they take.
static int draw_heading(sheet *s) {
    const sb_figure *figure = s->figure;
    int width = s->cells.display.width, y = 2;
    for (int x = sb_cells_text(&s->cells, figure->title, 0, 0, 0, width); x--;)
        sb_cell_at(&s->cells, x, 0)->ink = 1; // bold
    sb_cells_text(&s->cells, figure->caption, 0, 1, 0, width);
    int x = sb_cells_text(&s->cells, sb_axis_title(&figure->y).text, 0, y, 0, width) + 4;
    if (figure->has_images && x + 28 + KEY_WIDTH > width)
        draw_colour_key(s, 0, ++y);
    else if (figure->has_images)
        draw_colour_key(s, x, y);
    for (size_t i = 0; i < figure->styles.count && *figure->styles.items[i]; i++) {
        if (x + 2 + (int)strnlen(figure->styles.items[i], (size_t)width) > width) {
            if (y == 1 + MOST_LEGEND_LINES)
                break;
            x = 0;
            y++;
        }
        *sb_cell_at(&s->cells, x, y) = style_mark(i);
        if (uses_braille(s))
            sb_cell_at(&s->cells, x, y)->character = U'━';
        x += 5 + sb_cells_text(&s->cells, figure->styles.items[i], x + 2, y, 0, width - x - 2);
    }
    return y + 1;
}

static void lay_out(sheet *s) {
    const sb_figure *figure = s->figure;
    int top = draw_heading(s), names = has_panel_names(figure);
    int between = names + 1 + (figure->panels.count % figure->columns != 0);
    int lines = s->cells.display.height - top - 3 - names + between;
    s->pitch_y = SB_MAX(lines / (int)figure->rows, between + 1);
    s->y_ticks = sb_axis_ticks(&figure->y, s->pitch_y - between, s->pitch_y > 12 ? 2.5 : 1.5, 0);
    int left = (int)s->y_ticks.widest + 2;
    s->pitch_x = SB_MAX((s->cells.display.width - left + 2) / (int)figure->columns, 3);
    s->first = (area){left, top + names, s->pitch_x - 2, s->pitch_y - between};
    s->x_ticks = sb_axis_ticks(&figure->x, s->first.width, 3, 1.4);
}

static area panel_area(const sheet *s, size_t panel) {
    area box = s->first;
    box.left += s->pitch_x * (int)(panel % s->figure->columns);
    box.top += s->pitch_y * (int)(panel / s->figure->columns);
    return box;
}

static bool draw_sheet(sheet *s, sb_pool *pool, sb_error *err) {
    const sb_figure *figure = s->figure;
    lay_out(s);
    // The first curve goes on top, since a cell has room for only one.
    for (size_t t = sb_trace_count(figure); t--;)
        draw_trace(s, panel_area(s, sb_traces(figure)[t].panel), &sb_traces(figure)[t]);
    for (size_t panel = 0; panel < figure->panels.count; panel++) {
        if (figure->has_images && !draw_images(s, panel_area(s, panel), panel, pool, err))
            return false;
        draw_axes(s, panel_area(s, panel), panel);
    }
    if (*figure->peak.text.text)
        draw_peak(s, panel_area(s, figure->peak.panel));
    area last = panel_area(s, figure->panels.count - 1);
    int width = s->cells.display.width;
    sb_cells_text(&s->cells, sb_axis_title(&figure->x).text, (s->first.left + width) / 2,
                  last.top + last.height + 2, 0.5, width);
    s->cells.display.height = SB_MIN(s->cells.display.height, last.top + last.height + 3);
    return true;
}

bool sb_render_text(const sb_figure *figure, sb_display display, sb_buffer *bytes, sb_error *err) {
    sb_pool pool = {0};
    sheet s = {.figure = figure, .unicode = display.unicode, .colour = display.colour};
    bool ok = sb_cells_start(&s.cells, display, &pool, err) && draw_sheet(&s, &pool, err) &&
              sb_cells_print(&s.cells, bytes, err);
    sb_pool_free(&pool);
    return ok;
}
