#include "plot/plot.h"

#include "base/stop.h"
#include "plot/overlay.h"
#include "plot/present.h"
#include "plot/screen.h"
#include "plot/segment.h"

enum { MOST_SEGMENTS = 256 };
static const double SCREEN_INTERVAL = 0.1, PIPE_INTERVAL = 1; // seconds between live frames

typedef struct {
    sb_sink base;
    const sb_plot_options *options;
    sb_output *output;
    const sb_log *log;
    sb_pool kept; // what the finished segments left
    sb_figure figure;
    sb_subject subject;
    sb_header header;
    sb_segment segment;
    size_t segments; // that had data
    sb_facet stream;
    size_t file;
    double halfway; // through the last finished segment
    sb_text warning;
    // For live plots.
    double next_frame;
    bool is_shown;
    sb_range shown_values;
} plot;

static void release(void *object) {
    plot *p = object;
    sb_screen_restore();
    sb_segment_free(&p->segment);
    sb_buffer_free(&p->figure.traces);
    sb_pool_free(&p->kept);
}

// A segment continues the curves of the last when it is of the same file and follows it in time.
static bool choose_stream(plot *p, double start, sb_error *err) {
    size_t file = sb_overlay_file(&p->header);
    if (p->segments > 1 && file == p->file && start > p->halfway)
        return true;
    p->stream.number += p->segments > 1;
    p->file = file;
    const char *name = sb_key_text(&p->header, "label");
    if (!name)
        name = sb_overlay_path(&p->header);
    p->stream.name = name ? sb_print(&p->kept, err, "%s", name)
                          : sb_print(&p->kept, err, "segment %zu", p->segments);
    return p->stream.name;
}

static bool start_segment(plot *p, int64_t first, sb_error *err) {
    if (p->options->live) { // only the present is shown
        sb_segment_free(&p->segment);
        sb_pool_free(&p->kept);
        p->segments = 0;
    }
    if (!p->segments++ &&
        !sb_subject_init(&p->subject, p->options, &p->header, first, &p->kept, err))
        return false;
    return choose_stream(p, sb_subject_time(&p->subject, &p->header, first), err) &&
           sb_segment_start(&p->segment, &p->header, first, &p->subject, p->options,
                            sb_plot_display(p->options, p->output), err);
}

static bool finish_segment(plot *p, sb_error *err) {
    if (!p->segment.gatherer)
        return true;
    p->halfway = (p->segment.gatherer->view.start + p->segment.latest) / 2;
    bool ok = sb_segment_draw(&p->segment, p->stream, &p->figure, &p->kept, err);
    sb_segment_free(&p->segment);
    return ok;
}

static bool begin(sb_sink *sink, const sb_header *header, sb_error *err) {
    plot *p = (plot *)sink;
    if (p->options->angle && !header->is_complex)
        return sb_fail(err,
                       "--angle needs complex products, and these are real; use detect --cross");
    if (p->options->live)
        sb_segment_free(&p->segment);
    if (!finish_segment(p, err))
        return false;
    if (header->inputs > SB_MAX_PLOTTED_INPUTS && !*p->warning.text) {
        p->warning = sb_format("first %d of %zu inputs", SB_MAX_PLOTTED_INPUTS, header->inputs);
        sb_note(p->log, "drawing the %s; choose others with pick --input", p->warning.text);
    }
    p->header = *header;
    return true;
}

// The value axis keeps its range while the data fill most of it, so that the picture holds still.
static void steady(plot *p, sb_figure *figure) {
    sb_range *range = &sb_value_axis(figure)->range;
    sb_range both = {fmin(range->low, p->shown_values.low),
                     fmax(range->high, p->shown_values.high)};
    if (range->high - range->low > 0.6 * (both.high - both.low))
        *range = both;
    p->shown_values = *range;
}

static bool show_frame(plot *p, sb_error *err) {
    sb_pool pool = {0};
    sb_figure figure = {0};
    sb_buffer frame = {0};
    sb_display display = sb_plot_display(p->options, p->output);
    bool has_data, ok = sb_segment_draw(&p->segment, p->stream, &figure, &pool, err) &&
                        sb_finish_figure(&figure, &p->subject, p->options, p->warning.text,
                                         &has_data, &pool, err);
    if (ok && has_data)
        steady(p, &figure);
    if (ok && display.overwrites)
        ok = sb_render_figure(&figure, p->options, display, &frame, err) &&
             sb_screen_show(p->output, &frame, err);
    else if (ok && has_data)
        ok = sb_write_figure(&figure, p->options, p->output, err);
    p->next_frame = sb_now() + (display.overwrites ? SCREEN_INTERVAL : PIPE_INTERVAL);
    p->is_shown = true;
    sb_buffer_free(&frame);
    sb_buffer_free(&figure.traces);
    sb_pool_free(&pool);
    return ok;
}

static bool write_block(sb_sink *sink, const sb_block *block, sb_error *err) {
    plot *p = (plot *)sink;
    if (!block->count)
        return true;
    // A live plot without a time axis shows only what came since the last frame.
    bool starts =
        !p->segment.gatherer || (p->is_shown && !p->options->time && !p->options->waterfall);
    p->is_shown = false;
    if (starts && p->segments >= MOST_SEGMENTS)
        return sb_fail(err, "there are over %d segments to draw; use --live, or fewer",
                       MOST_SEGMENTS);
    return (!starts || start_segment(p, block->first, err)) &&
           sb_segment_add(&p->segment, block, err) &&
           (!p->options->live || sb_now() < p->next_frame || show_frame(p, err));
}

static bool end(sb_sink *sink, bool complete, sb_error *err) {
    plot *p = (plot *)sink;
    sb_screen_restore();
    if (p->options->live && sb_stop_requested())
        return true;
    bool has_data;
    const char *warning = complete ? p->warning.text : "INCOMPLETE";
    if (!finish_segment(p, err) ||
        !sb_finish_figure(&p->figure, &p->subject, p->options, warning, &has_data, &p->kept, err))
        return false;
    if (!has_data && !complete)
        return true;
    if (!has_data)
        sb_note(p->log, "nothing to draw: the stream is empty, flagged, outside the range, or too "
                        "short for this --size");
    sb_explain(p->log, "%s against %s, in %zu panel%s; %s", sb_axis_title(&p->figure.y).text,
               sb_axis_title(&p->figure.x).text, p->figure.panels.count,
               p->figure.panels.count == 1 ? "" : "s", p->figure.caption);
    return sb_write_figure(&p->figure, p->options, p->output, err);
}

sb_sink *sb_plot_open(const sb_plot_options *options, sb_output *output, sb_pool *pool,
                      const sb_log *log, sb_error *err) {
    plot *p = sb_check_plot_output(options, output, err) ? sb_alloc(pool, 1, sizeof *p, err) : NULL;
    if (!p || !sb_defer(pool, release, p, err))
        return NULL;
    *p = (plot){
        {begin, write_block, NULL, end}, options, output, log, .shown_values = SB_OPEN_RANGE};
    return &p->base;
}
