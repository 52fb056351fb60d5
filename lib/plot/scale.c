// From a figure's values to its ranges and its peak.
#include "plot/figure.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES = 4096 };
static const double DEEPEST_DB = 200, LEAST_SPAN_DB = 0.01, PROMINENT_DB = 10;

static size_t cell_count(const sb_trace *trace) {
    return trace->image.columns * trace->image.rows;
}

bool sb_figure_has_negatives(const sb_figure *figure) {
    bool found = false;
    for (size_t t = 0; t < sb_trace_count(figure); t++) {
        const sb_trace *trace = &sb_traces(figure)[t];
        for (size_t i = 0; i < trace->count; i++)
            found |= trace->points[i].low < 0;
        for (size_t i = 0; i < cell_count(trace); i++)
            found |= trace->image.values[i] < 0;
    }
    return found;
}

void sb_figure_normalize(sb_figure *figure) {
    for (size_t t = 0; t < sb_trace_count(figure); t++) {
        const sb_trace *trace = &sb_traces(figure)[t];
        double largest = 0;
        for (size_t i = 0; i < trace->count; i++)
            largest = fmax(largest, fmax(fabs(trace->points[i].low), fabs(trace->points[i].high)));
        for (size_t i = 0; largest > 0 && i < trace->count; i++) {
            trace->points[i].low /= largest;
            trace->points[i].high /= largest;
        }
    }
}

void sb_figure_to_decibels(sb_figure *figure) {
    for (size_t t = 0; t < sb_trace_count(figure); t++) {
        const sb_trace *trace = &sb_traces(figure)[t];
        for (size_t i = 0; i < trace->count; i++) {
            sb_point *point = &trace->points[i];
            double a = fabs(point->low), b = fabs(point->high);
            point->low = 10 * log10(point->low < 0 && point->high > 0 ? 0 : fmin(a, b));
            point->high = 10 * log10(fmax(a, b));
        }
        for (size_t i = 0; i < cell_count(trace); i++)
            trace->image.values[i] = 10 * log10f(fabsf(trace->image.values[i]));
    }
    sb_value_axis(figure)->unit = "dB";
}

// The values in view: their range, and an even sample for percentiles.
typedef struct {
    sb_range range;
    bool any; // even minus infinity
    size_t seen, stride, count;
    double sample[SAMPLES];
} survey;

static void note_value(survey *values, double value) {
    values->any |= !isnan(value);
    sb_range_include(&values->range, value);
    if (!isfinite(value) || values->seen++ % values->stride)
        return;
    values->sample[values->count++] = value;
    if (values->count == SAMPLES) { // thinning by three keeps clear of periods of 2^k
        values->count = 0;
        for (size_t i = 0; i < SAMPLES; i += 3)
            values->sample[values->count++] = values->sample[i];
        values->stride *= 3;
    }
}

static int compare_doubles(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static void take_survey(const sb_figure *figure, survey *values) {
    *values = (survey){.range = SB_OPEN_RANGE, .stride = 1};
    for (size_t t = 0; t < sb_trace_count(figure); t++) {
        const sb_trace *trace = &sb_traces(figure)[t];
        for (size_t i = 0; i < trace->count; i++)
            if (!sb_range_excludes(figure->x.range, trace->points[i].x)) {
                sb_range_include(&values->range, trace->points[i].low);
                note_value(values, trace->points[i].high);
            }
        for (size_t i = 0; i < cell_count(trace); i++)
            note_value(values, trace->image.values[i]);
    }
    qsort(values->sample, values->count, sizeof *values->sample, compare_doubles);
}

static double percentile(const survey *values, size_t percent) {
    return values->sample[values->count * percent / 100];
}

// Nulls go arbitrarily deep, so the bulk of the values sets the bottom.
static sb_range decibel_range(const survey *values, bool for_image) {
    if (!values->count)
        return (sb_range){-DEEPEST_DB, 0};
    sb_range range = values->range;
    range.low = for_image ? percentile(values, 5) : fmax(range.low, percentile(values, 5) - 15);
    range.low = fmax(range.low, range.high - DEEPEST_DB);
    double lacking = for_image ? 0 : fmax(LEAST_SPAN_DB - (range.high - range.low), 0);
    return (sb_range){range.low - lacking / 2, range.high + lacking / 2};
}

static bool is_in_decibels(const sb_axis *axis) {
    return axis->unit && strcmp(axis->unit, "dB") == 0;
}

bool sb_figure_scale(sb_figure *figure, sb_range x, sb_range y, sb_range z) {
    sb_range across = SB_OPEN_RANGE, up = SB_OPEN_RANGE;
    bool has_bars = false;
    for (size_t t = 0; t < sb_trace_count(figure); t++) {
        const sb_trace *trace = &sb_traces(figure)[t];
        sb_range_include(&across, trace->extent.low);
        sb_range_include(&across, trace->extent.high);
        if (trace->image.rows) {
            sb_range_include(&up, trace->image.row_edges[0].low);
            sb_range_include(&up, trace->image.row_edges[trace->image.rows - 1].high);
        }
        has_bars |= trace->shape == SB_BARS;
    }
    sb_axis_fit(&figure->x, x, across);

    survey values;
    take_survey(figure, &values);
    sb_range range = values.range;
    if (is_in_decibels(sb_value_axis(figure)))
        range = decibel_range(&values, figure->has_images);
    if (figure->has_images) {
        sb_axis_fit(&figure->y, y, up);
        sb_axis_fit(&figure->z, z, range);
    } else {
        double margin = (range.high - range.low) * 0.06;
        sb_axis_fit(&figure->y, y, (sb_range){range.low - margin * !has_bars, range.high + margin});
    }
    return values.any;
}

// Whether so much of a curve reaches this level that no one point of it is special.
static bool is_plateau(const sb_trace *trace, double level) {
    size_t reaching = 0;
    for (size_t i = 0; i < trace->count; i++)
        reaching += trace->points[i].high >= level;
    return reaching > 2 + trace->count / 20;
}

sb_text sb_figure_find_peak(sb_figure *figure) {
    sb_peak peak = {.y = -INFINITY};
    const sb_trace *highest = NULL;
    for (size_t t = 0; t < sb_trace_count(figure); t++) {
        const sb_trace *trace = &sb_traces(figure)[t];
        for (size_t i = 0; i < trace->count; i++) {
            sb_point point = trace->points[i];
            if (point.high > peak.y && !sb_range_excludes(figure->x.range, point.x)) {
                peak = (sb_peak){trace->panel, point.x, point.high};
                highest = trace;
            }
        }
    }
    if (!highest || !isfinite(peak.y))
        return (sb_text){""};
    survey values;
    take_survey(figure, &values);
    bool decibels = is_in_decibels(&figure->y);
    double usual = percentile(&values, 75);
    bool stands_out = values.count == 1 || (decibels ? peak.y > usual + PROMINENT_DB
                                                     : peak.y > fabs(usual) * PROMINENT_DB);
    stands_out &= !is_plateau(highest, decibels ? peak.y - 3 : peak.y / 2);
    // Enough digits to tell the place to a ten-thousandth of the axis.
    double span = figure->x.range.high - figure->x.range.low;
    int digits = 5 + (int)log10(fmax(fabs(peak.x) / span, 1) * 10);
    sb_text place = sb_axis_value(&figure->x, peak.x, digits);
    sb_text level = decibels ? sb_format("%.1f dB", round(peak.y * 10) / 10 + 0.0)
                             : sb_axis_value(&figure->y, peak.y, 4);
    if (stands_out && !sb_range_excludes(figure->y.range, peak.y)) {
        peak.text = place;
        figure->peak = peak;
    }
    const char *panel = figure->panels.count > 1 ? figure->panels.items[peak.panel] : "";
    return sb_format("peak %s at %s%s%s", level.text, place.text, *panel ? " in " : "", panel);
}
