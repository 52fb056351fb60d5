// Samples against time. Where steps are folded together, their least and greatest are kept, so
// that a single spike survives.
#include "plot/gatherer.h"

#include "plot/timeline.h"
#include "stream/band.h"

enum { ROWS = 4096 };

typedef struct {
    float low, high;
    bool used;
} envelope;

typedef struct {
    sb_gatherer base;
    sb_timeline timeline; // rows of envelope[input][curve]
    size_t curves;        // of one input: each part of each channel, or of their mean
} series;

static void widen(envelope *e, float low, float high) {
    *e = e->used ? (envelope){SB_MIN(e->low, low), SB_MAX(e->high, high), true}
                 : (envelope){low, high, true};
}

static void merge_envelopes(void *into, const void *from, size_t row_bytes) {
    const envelope *source = from;
    for (size_t i = 0; i < row_bytes / sizeof *source; i++)
        if (source[i].used)
            widen((envelope *)into + i, source[i].low, source[i].high);
}

static bool shows_mean(const sb_view *view) {
    return view->header->channels > SB_MOST_TIMED_CHANNELS;
}

static float mean_of(const float *values, size_t count, size_t stride) {
    double sum = 0, good = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i * stride])) {
            sum += values[i * stride];
            good++;
        }
    return (float)(sum / good);
}

static void add_curve(const sb_view *view, const float *values, size_t count, envelope *e) {
    size_t stride = sb_step_numbers(view->header);
    bool averages = shows_mean(view);
    float low = INFINITY, high = -INFINITY;
    for (; count--; values += stride) {
        float value =
            averages ? mean_of(values, view->header->channels, sb_view_parts(view)) : *values;
        if (isfinite(value)) {
            low = SB_MIN(low, value);
            high = SB_MAX(high, value);
        }
    }
    if (low <= high)
        widen(e, low, high);
}

static void add(sb_gatherer *gatherer, uint64_t step, size_t count, const float *values) {
    series *s = (series *)gatherer;
    const sb_view *view = &gatherer->view;
    size_t per_input = view->header->channels * sb_view_parts(view);
    for (size_t done = 0, run; done < count; done += run) {
        run = count - done;
        envelope *row = sb_timeline_row(&s->timeline, step + done, &run);
        for (size_t input = 0; input < view->inputs; input++)
            for (size_t curve = 0; curve < s->curves; curve++)
                add_curve(view, values + (done * view->header->inputs + input) * per_input + curve,
                          run, &row[input * s->curves + curve]);
    }
}

static const char *curve_name(const series *s, size_t curve, sb_pool *pool, sb_error *err) {
    static const char *const part_names[2][2] = {{"I", "Q"}, {"real", "imaginary"}};
    const sb_header *header = s->base.view.header;
    size_t parts = sb_view_parts(&s->base.view);
    const char *part = parts == 2 ? part_names[header->detected][curve % 2] : "";
    if (s->curves == parts)
        return part;
    sb_text centre = sb_with_prefix(sb_channel_centre(header, curve / parts), "Hz");
    return sb_print(pool, err, "%s%s%s", centre.text, *part ? " " : "", part);
}

static bool draw_curve(const series *s, sb_rows history, size_t lane, sb_figure *figure,
                       sb_pool *pool, sb_error *err) {
    sb_trace trace = {
        .points = sb_alloc(pool, history.count, sizeof(sb_point), err),
        .count = history.count,
        .extent = SB_OPEN_RANGE,
        .facets[SB_BY_INPUT].number = lane / s->curves,
        .facets[SB_BY_PART] = {lane % s->curves, curve_name(s, lane % s->curves, pool, err)}};
    if (!trace.points || !trace.facets[SB_BY_PART].name)
        return false;
    for (size_t row = 0; row < history.count; row++) {
        envelope e = ((const envelope *)history.rows)[row * s->base.view.inputs * s->curves + lane];
        double time = (history.edges[row].low + history.edges[row].high) / 2;
        trace.points[row] = (sb_point){time, e.used ? e.low : NAN, e.used ? e.high : NAN};
        sb_range_include(&trace.extent, time);
    }
    return sb_buffer_append(&figure->traces, &trace, sizeof trace, err);
}

static bool draw(const sb_gatherer *gatherer, sb_figure *figure, sb_pool *pool, sb_error *err) {
    const series *s = (const series *)gatherer;
    sb_pool scratch = {0};
    sb_rows history;
    bool ok = sb_timeline_read(&s->timeline, ROWS, &history, &scratch, &scratch, err);
    for (size_t lane = 0; ok && lane < gatherer->view.inputs * s->curves; lane++)
        ok = draw_curve(s, history, lane, figure, pool, err);
    sb_pool_free(&scratch);
    return ok;
}

sb_gatherer *sb_gather_time(const sb_view *view, sb_pool *pool, sb_error *err) {
    series *s = sb_alloc(pool, 1, sizeof *s, err);
    if (!s)
        return NULL;
    s->base = (sb_gatherer){add, draw, *view};
    s->curves = sb_view_parts(view) * (shows_mean(view) ? 1 : view->header->channels);
    size_t row_bytes = view->inputs * s->curves * sizeof(envelope);
    bool ok =
        sb_timeline_init(&s->timeline, &s->base.view, ROWS, row_bytes, merge_envelopes, pool, err);
    return ok ? &s->base : NULL;
}
