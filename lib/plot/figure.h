// A figure says what is drawn, and nothing of how. Gatherers add traces to it, sb_figure_arrange
// and sb_figure_scale complete it, and a renderer draws it.
#ifndef SB_PLOT_FIGURE_H
#define SB_PLOT_FIGURE_H

#include "base/memory.h"
#include "plot/axis.h"

// The values from low to high that were folded into one place. NaN values break the curve.
typedef struct {
    double x, low, high;
} sb_point;

// Cells with rising edges, not always touching. A NaN cell is missing.
typedef struct {
    size_t columns, rows;
    const sb_range *column_edges, *row_edges;
    float *values; // [row][column]
} sb_image;

typedef enum { SB_LINE, SB_BARS, SB_IMAGE } sb_shape;

// Traces differ by stream, by input, and by part of an input, such as I or Q.
enum { SB_BY_STREAM, SB_BY_INPUT, SB_BY_PART, SB_FACETS };

typedef struct {
    size_t number;
    const char *name;
} sb_facet;

typedef struct {
    sb_shape shape;
    sb_point *points; // x rises
    size_t count;
    double bar_width;
    sb_image image;
    sb_range extent; // on the x axis
    sb_facet facets[SB_FACETS];
    size_t panel, style; // from sb_figure_arrange
} sb_trace;

typedef struct {
    const char **items;
    size_t count;
} sb_names;

typedef struct {
    size_t panel;
    double x, y;
    sb_text text; // empty when no peak stands out
} sb_peak;

// All panels share the axes. Only figures of images have a z axis.
typedef struct {
    const char *title, *caption;
    sb_axis x, y, z;
    bool has_images;
    bool shaded; // under the curves
    sb_buffer traces;
    sb_names panels, styles; // their names; a lone one is empty
    size_t columns, rows;    // of panels
    sb_peak peak;
} sb_figure;

static inline sb_trace *sb_traces(const sb_figure *figure) {
    return figure->traces.data;
}

static inline size_t sb_trace_count(const sb_figure *figure) {
    return figure->traces.size / sizeof(sb_trace);
}

// Whether no panel lies under this one, so that it carries the x labels.
static inline bool sb_is_lowest_panel(const sb_figure *figure, size_t panel) {
    return panel + figure->columns >= figure->panels.count;
}

typedef enum { SB_LAYOUT_UNSET, SB_LAYOUT_OVERLAY, SB_LAYOUT_PANELS } sb_layout;

// Gives each trace its panel and style, and names those. With no layout chosen, more than
// `most_overlaid` inputs get a panel each. `names` are for the streams, or for the inputs of one.
bool sb_figure_arrange(sb_figure *figure, sb_layout layout, size_t most_overlaid, sb_names names,
                       sb_pool *pool, sb_error *err);

// The axis that the traces' values are on.
static inline sb_axis *sb_value_axis(sb_figure *figure) {
    return figure->has_images ? &figure->z : &figure->y;
}

bool sb_figure_has_negatives(const sb_figure *figure);
// Scales each curve so that its largest magnitude is 1.
void sb_figure_normalize(sb_figure *figure);
// Turns each value into 10 log10 of its magnitude.
void sb_figure_to_decibels(sb_figure *figure);
// Sets the axes' ranges: as asked, or to suit the data. Returns whether there are any data.
bool sb_figure_scale(sb_figure *figure, sb_range x, sb_range y, sb_range z);
// Describes the highest point, or gives "". It is also marked if it stands out.
sb_text sb_figure_find_peak(sb_figure *figure);

#endif
