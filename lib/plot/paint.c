#include "plot/paint.h"

#include "base/integer.h"

uint32_t sb_level_colour(double level) {
    static const uint32_t stops[] = {0x0b0a24, 0x2a1a62, 0x562082, 0x872a82, 0xb73a74,
                                     0xe0565a, 0xf6854e, 0xfcbd62, 0xfdf5b8};
    size_t last = SB_COUNT(stops) - 1, below = SB_MIN((size_t)(level * (double)last), last - 1);
    double share = level * (double)last - (double)below;
    uint32_t colour = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        double from = stops[below] >> shift & 0xff, to = stops[below + 1] >> shift & 0xff;
        colour |= (uint32_t)lround(from + (to - from) * share) << shift;
    }
    return colour;
}

// Cells [first, end) along one axis, and the pixels that they cover.
typedef struct {
    size_t first, end;
    size_t first_pixel, end_pixel;
} strip;

// Takes cells until they fill a pixel. Even cells thus come in equal numbers; were it otherwise,
// the strongest of more noise would stand out as stripes.
static strip strip_from(size_t first, const sb_range *edges, size_t count, const sb_axis *axis,
                        size_t pixels) {
    double size = (double)pixels, from = sb_axis_fraction(axis, edges[first].low) * size;
    size_t end = first + 1;
    while (end < count && sb_axis_fraction(axis, edges[end].low) * size < from + 0.999)
        end++;
    double to = sb_axis_fraction(axis, edges[end - 1].high) * size;
    if (to <= 0 || from >= size)
        return (strip){first, end, 0, 0};
    size_t first_pixel = SB_MIN((size_t)(fmax(from, 0) + 0.5), pixels - 1);
    size_t end_pixel = (size_t)(fmin(to, size) + 0.5);
    return (strip){first, end, first_pixel, SB_MAX(end_pixel, first_pixel + 1)};
}

static float strongest(const sb_image *image, strip rows, strip columns, bool is_signed) {
    float best = NAN;
    for (size_t row = rows.first; row < rows.end; row++)
        for (size_t column = columns.first; column < columns.end; column++) {
            float value = image->values[row * image->columns + column];
            if (isnan(best) || (is_signed ? fabsf(value) > fabsf(best) : value > best))
                best = value;
        }
    return best;
}

static void paint_image(const sb_figure *figure, const sb_image *image, float *levels, size_t width,
                        size_t height) {
    for (strip rows = {0}; rows.end < image->rows;) {
        rows = strip_from(rows.end, image->row_edges, image->rows, &figure->y, height);
        for (strip columns = {0}; columns.end < image->columns;) {
            columns =
                strip_from(columns.end, image->column_edges, image->columns, &figure->x, width);
            float value = strongest(image, rows, columns, !figure->z.unit);
            if (isnan(value))
                continue;
            float level = (float)fmin(fmax(sb_axis_fraction(&figure->z, value), 0), 1);
            for (size_t y = rows.first_pixel; y < rows.end_pixel; y++)
                for (size_t x = columns.first_pixel; x < columns.end_pixel; x++) {
                    float *pixel = &levels[(height - 1 - y) * width + x];
                    *pixel = fmaxf(*pixel, level);
                }
        }
    }
}

float *sb_rasterize(const sb_figure *figure, size_t panel, size_t width, size_t height,
                    sb_pool *pool, sb_error *err) {
    float *levels = sb_alloc(pool, width * height, sizeof *levels, err);
    for (size_t i = 0; levels && i < width * height; i++)
        levels[i] = NAN;
    for (size_t t = 0; levels && t < sb_trace_count(figure); t++)
        if (sb_traces(figure)[t].panel == panel)
            paint_image(figure, &sb_traces(figure)[t].image, levels, width, height);
    return levels;
}
