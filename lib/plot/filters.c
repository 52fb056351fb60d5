#include "plot/filters.h"

#include "design/response.h"
#include "plot/present.h"

enum { POINTS = 3001 };

// The highest gain within `reach` of any frequency, so that no sidelobe falls between points. The
// gain of real taps is even, and has period 1.
static double gain_near(const sb_response *response, double frequency, double reach) {
    double folded = fabs(remainder(frequency, 1));
    if (reach * (double)response->length < 1.0 / 16)
        return sb_response_gain(response, folded);
    return sb_response_peak(response, fmax(folded - reach, 0), fmin(folded + reach, 0.5));
}

static bool sample_gain(const sb_taps *taps, const sb_plot_options *options, double rate,
                        sb_trace *trace, const sb_log *log, sb_error *err) {
    sb_pool scratch = {0};
    sb_response response;
    bool ok = sb_response_init(&response, taps->count, &scratch, err);
    if (ok) {
        sb_response_set(&response, taps->values);
        double peak = sb_response_peak(&response, 0, 0.5);
        double unit = options->normalize && peak > 0 ? peak : 1;
        double step = (trace->extent.high - trace->extent.low) / (POINTS - 1);
        for (size_t i = 0; i < POINTS; i++) {
            double x = trace->extent.low + step * (double)i;
            double gain = gain_near(&response, x / rate, step / rate / 2) / unit;
            double level = options->linear ? gain : gain * gain;
            trace->points[i] = (sb_point){x, level, level};
        }
        sb_explain(log, "%s: %zu taps, gain %.6g at 0 Hz and %.6g at most",
                   trace->facets[SB_BY_STREAM].name, taps->count, sb_response_gain(&response, 0),
                   peak);
    }
    sb_pool_free(&scratch);
    return ok;
}

static bool add_traces(sb_figure *figure, const sb_taps *taps, const sb_plot_options *options,
                       sb_pool *pool, const sb_log *log, sb_error *err) {
    double rate = sb_has_value(options->rate) ? sb_to_double(options->rate) : 1;
    sb_axis_fit(&figure->x, options->x.range, (sb_range){0, rate / 2});
    for (size_t i = 0; i < options->responses.count; i++) {
        const char *path = options->responses.items[i];
        sb_trace trace = {SB_LINE, sb_alloc(pool, POINTS, sizeof(sb_point), err), POINTS,
                          .extent = figure->x.range, .facets[SB_BY_STREAM] = {i, path}};
        if (!trace.points || !sample_gain(&taps[i], options, rate, &trace, log, err) ||
            !sb_buffer_append(&figure->traces, &trace, sizeof trace, err))
            return sb_within(err, "%s", path);
    }
    return true;
}

static const char *count_taps(const sb_taps *taps, size_t filters, sb_pool *pool, sb_error *err) {
    const char *list = "";
    for (size_t i = 0; list && i < filters; i++)
        list = sb_print(pool, err, "%s%zu%s", list, taps[i].count,
                        i + 1 == filters   ? " taps"
                        : i + 2 == filters ? " and "
                                           : ", ");
    return list;
}

bool sb_plot_filters(const sb_taps *taps, const sb_plot_options *options, sb_output *output,
                     sb_pool *pool, const sb_log *log, sb_error *err) {
    sb_figure figure = {
        .title = options->title ? options->title : "Frequency response",
        .caption = count_taps(taps, options->responses.count, pool, err),
        .x = {{"Frequency"}, sb_has_value(options->rate) ? "Hz" : "cycles per sample"},
        .y = {{"Gain"}}};
    bool ok = figure.caption && sb_check_plot_output(options, output, err) &&
              add_traces(&figure, taps, options, pool, log, err) &&
              sb_figure_arrange(&figure, options->layout, 1, options->names, pool, err);
    if (ok) {
        if (!options->linear)
            sb_figure_to_decibels(&figure);
        sb_figure_scale(&figure, options->x.range, options->y.range, options->z.range);
        ok = sb_write_figure(&figure, options, output, err);
    }
    sb_buffer_free(&figure.traces);
    return ok;
}
