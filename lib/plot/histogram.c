// How often each value occurs, over all channels and both parts of complex samples. The bins start
// as fine as the numbers allow, and double in width whenever the values outgrow them.
#include "plot/gatherer.h"

#include <string.h>

enum { BINS = 4096, MOST_BARS = 128, MOST_STATES = 16 };

// Bin k holds the values v with floor((v / unit + offset) / width) = k, and is kept in slot
// k mod BINS. For integer samples the unit and offset put each code in the middle of a bin.
typedef struct {
    double width;
    double first, last; // the bins in use; first > last when there are none
    uint64_t counts[BINS], total;
    float examples[BINS];
} tally;

typedef struct {
    sb_gatherer base;
    double unit, offset;
    tally *tallies; // [input]
} histogram;

static size_t slot_of(double bin) {
    return (size_t)((uint64_t)(int64_t)bin % BINS);
}

static void double_width(tally *t) {
    tally old = *t;
    memset(t->counts, 0, sizeof t->counts);
    for (int i = 0; i <= old.last - old.first; i++) {
        size_t from = slot_of(old.first + i), to = slot_of(floor((old.first + i) / 2));
        t->counts[to] += old.counts[from];
        if (old.counts[from])
            t->examples[to] = old.examples[from];
    }
    t->width *= 2;
    t->first = floor(t->first / 2);
    t->last = floor(t->last / 2);
}

// Makes room for a value, and returns its bin. Bins stay small enough to be exact as doubles.
static double admit(tally *t, double scaled) {
    double bin = floor(scaled / t->width);
    while (fabs(bin) > 0x1p40 || fmax(t->last, bin) - fmin(t->first, bin) >= BINS) {
        double_width(t);
        bin = floor(scaled / t->width);
    }
    t->first = fmin(t->first, bin);
    t->last = fmax(t->last, bin);
    return bin;
}

static void count_values(const histogram *h, tally *t, const float *values, size_t count) {
    double gain = 1 / h->unit;
    for (size_t i = 0; i < count; i++) {
        double scaled = values[i] * gain + h->offset;
        if (!isfinite(scaled))
            continue;
        t->total++;
        if (sb_range_excludes(h->base.view.across, values[i]))
            continue;
        double bin = floor(scaled / t->width);
        if (bin < t->first || bin > t->last)
            bin = admit(t, scaled);
        t->counts[slot_of(bin)]++;
        t->examples[slot_of(bin)] = values[i];
    }
}

static void add(sb_gatherer *gatherer, uint64_t step, size_t count, const float *values) {
    (void)step;
    const histogram *h = (const histogram *)gatherer;
    const sb_view *view = &gatherer->view;
    size_t per_input = view->header->channels * sb_view_parts(view);
    for (; count--; values += per_input * view->header->inputs)
        for (size_t input = 0; input < view->inputs; input++)
            count_values(h, &h->tallies[input], values + input * per_input, per_input);
}

static sb_point bar(const tally *t, double value, uint64_t count) {
    return (sb_point){value, 0, 100 * (double)count / (double)t->total};
}

// A few distinct values, such as the four levels of two bits, each get a bar where they lie.
static bool draw_states(const tally *t, sb_trace *trace) {
    double closest = INFINITY;
    for (int i = 0; i <= t->last - t->first; i++) {
        size_t slot = slot_of(t->first + i);
        if (!t->counts[slot])
            continue;
        if (trace->count == MOST_STATES)
            return false;
        if (trace->count)
            closest = fmin(closest, t->examples[slot] - trace->points[trace->count - 1].x);
        trace->points[trace->count++] = bar(t, t->examples[slot], t->counts[slot]);
    }
    double span = trace->count ? trace->points[trace->count - 1].x - trace->points[0].x : 0;
    trace->bar_width =
        span > 0 ? fmax(0.7 * closest, span / 200) : fmax(fabs(trace->points[0].x), 1) / 10;
    return true;
}

static void draw_bins(const histogram *h, const tally *t, double width, sb_trace *trace) {
    double group = width / t->width, first = floor(t->first / group);
    trace->count = (size_t)(floor(t->last / group) - first) + 1;
    trace->bar_width = width * h->unit;
    uint64_t counts[MOST_BARS + 1] = {0};
    for (int i = 0; i <= t->last - t->first; i++)
        counts[(size_t)(floor((t->first + i) / group) - first)] += t->counts[slot_of(t->first + i)];
    for (size_t i = 0; i < trace->count; i++)
        trace->points[i] =
            bar(t, ((first + (double)i + 0.5) * width - h->offset) * h->unit, counts[i]);
}

// All inputs get bars of one width, so that their heights can be compared.
static double common_width(const histogram *h) {
    double width = 0;
    for (size_t input = 0; input < h->base.view.inputs; input++) {
        const tally *t = &h->tallies[input];
        double group = 1;
        while (t->last - t->first >= group * MOST_BARS)
            group *= 2;
        width = fmax(width, group * t->width);
    }
    return width;
}

static bool draw(const sb_gatherer *gatherer, sb_figure *figure, sb_pool *pool, sb_error *err) {
    const histogram *h = (const histogram *)gatherer;
    for (size_t input = 0; input < gatherer->view.inputs; input++) {
        sb_trace trace = {SB_BARS, sb_alloc(pool, MOST_BARS + 1, sizeof(sb_point), err),
                          .extent = SB_OPEN_RANGE, .facets[SB_BY_INPUT].number = input};
        if (!trace.points)
            return false;
        if (!draw_states(&h->tallies[input], &trace))
            draw_bins(h, &h->tallies[input], common_width(h), &trace);
        if (trace.count)
            trace.extent = (sb_range){trace.points[0].x - trace.bar_width,
                                      trace.points[trace.count - 1].x + trace.bar_width};
        if (!sb_buffer_append(&figure->traces, &trace, sizeof trace, err))
            return false;
    }
    return true;
}

sb_gatherer *sb_gather_histogram(const sb_view *view, sb_pool *pool, sb_error *err) {
    histogram *h = sb_alloc(pool, 1, sizeof *h, err);
    tally *tallies = h ? sb_alloc(pool, view->inputs, sizeof *tallies, err) : NULL;
    if (!tallies)
        return NULL;
    const sb_header *header = view->header;
    bool has_codes = header->bits && !header->has_levels;
    *h = (histogram){{add, draw, *view}, 1, 0, tallies};
    if (has_codes) {
        h->unit = fabs(header->scale);
        h->offset = 0.5 - header->bias;
    }
    for (size_t input = 0; input < view->inputs; input++) {
        tallies[input].width = has_codes ? 1 : 0x1p-149; // the step of the smallest floats
        tallies[input].first = INFINITY;
        tallies[input].last = -INFINITY;
    }
    return &h->base;
}
