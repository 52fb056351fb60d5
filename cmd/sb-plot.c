#include "base/limits.h"
#include "cli/plot_input.h"
#include "cli/tool.h"
#include "format/taps_file.h"
#include "plot/filters.h"
#include "plot/overlay.h"
#include "plot/plot.h"

enum { MOST_FILES = 16 };

typedef struct {
    sb_plot_options plot;
    bool overlays; // there are several files
} settings;

// Each use of the option adds one.
static bool as_names(const sb_option *option, const char *text, void *field, sb_pool *pool,
                     sb_error *err) {
    (void)option;
    sb_names *names = field;
    if (names->count == MOST_FILES)
        return sb_refuse(err, "a plot has room for %d; give fewer", MOST_FILES);
    if (!names->items && !(names->items = sb_alloc(pool, MOST_FILES, sizeof *names->items, err)))
        return false;
    names->items[names->count++] = text;
    return true;
}

static bool as_range(const sb_option *option, const char *text, void *field, sb_pool *pool,
                     sb_error *err) {
    (void)option;
    return sb_parse_range(text, field, pool, err);
}

static const char *const layouts[] = {"overlay", "panels", NULL};
static const char *const formats[] = {"text", "png", "svg", "pdf", NULL};

#define AT(field) offsetof(settings, plot.field)
static const sb_option options[] = {
    {"waterfall", NULL, "power against frequency and time", sb_as_switch, AT(waterfall),
     .excludes = "time histogram response layout"},
    {"time", NULL, "samples against time", sb_as_switch, AT(time),
     .excludes = "histogram response size angle"},
    {"histogram", NULL, "how often each value occurs", sb_as_switch, AT(histogram),
     .excludes = "response size angle db"},
    {"response", "FILE", "the gain of the taps in FILE; repeat to compare filters", as_names,
     AT(responses), .excludes = "size angle live"},
    {"live", NULL, "redraw in the terminal as data arrive", sb_as_switch, AT(live)},
    {"size", "N", "points of the transform for undetected data; 1 for none", sb_as_integer,
     AT(size), .min = 1, .max = SB_MAX_TRANSFORM},
    {"linear", NULL, "values as they are, not in dB", sb_as_switch, AT(linear), .excludes = "db"},
    {"db", NULL, "power in dB, even against time or if negative", sb_as_switch, AT(decibels)},
    {"angle", NULL, "the phase of cross products, not their magnitude", sb_as_switch, AT(angle),
     .excludes = "db"},
    {"rate", "R", "sample rate of the taps, for an axis in Hz", sb_as_rate, AT(rate)},
    {"normalize", NULL, "scale each curve to a peak of 1, or 0 dB", sb_as_switch, AT(normalize),
     .excludes = "waterfall histogram angle"},
    {"title", "TEXT", "default: the stream's label, or the kind of plot", sb_as_text, AT(title)},
    {"name", "TEXT", "names the next file, or the next input of a lone one", as_names, AT(names)},
    {"layout", "HOW", "curves together or apart", sb_as_choice, AT(layout), .min = 1,
     .choices = layouts},
    {"x-range", "A:B", "such as 90M:110M or 0:2ms; either end may be left out", as_range, AT(x)},
    {"y-range", "A:B", "such as -100:0", as_range, AT(y)},
    {"z-range", "A:B", "the levels of a waterfall's colours", as_range, AT(z)},
    {"width", "N", "in pixels (default 1600), or characters", sb_as_integer, AT(width), .min = 1,
     .max = SB_MAX_PICTURE_SIZE},
    {"height", "N", "in pixels (default 900), or lines", sb_as_integer, AT(height), .min = 1,
     .max = SB_MAX_PICTURE_SIZE},
    {"format", "F", "default: by the name after -o, else text", sb_as_choice, AT(format), .min = 1,
     .choices = formats},
    {0},
};

static bool check(void *chosen, sb_context *context, sb_error *err) {
    settings *s = chosen;
    s->overlays = context->operand_count > 1;
    if (s->plot.responses.count && context->operand_count)
        return sb_refuse(err, "'%s' would be ignored; give --response before each file of taps",
                         context->operands[0]);
    if (context->operand_count > (s->plot.live ? 1 : MOST_FILES))
        return sb_refuse(err, "%zu files are too many; a plot takes %d, and a live one takes 1",
                         context->operand_count, MOST_FILES);
    return sb_check_plot_options(&s->plot, context->output_path, err);
}

static bool reads_stream(const void *chosen) {
    return !((const settings *)chosen)->overlays;
}

static sb_source *open_source(const void *chosen, sb_context *context, sb_error *err) {
    (void)chosen;
    sb_source **files = sb_alloc(context->pool, context->operand_count, sizeof(sb_source *), err);
    for (size_t i = 0; files && i < context->operand_count; i++)
        if (!(files[i] = sb_context_stream(context, context->operands[i], err)))
            return NULL;
    return files ? sb_overlay_open(files, context->operand_count, context->pool, err) : NULL;
}

static bool build(const void *chosen, sb_chain *chain, sb_error *err) {
    return sb_prepare_plot(&((const settings *)chosen)->plot, chain, err);
}

static sb_sink *open_sink(const void *chosen, sb_context *context, sb_error *err) {
    const sb_plot_options *plot = &((const settings *)chosen)->plot;
    sb_output *output = sb_context_output(context, err);
    sb_sink *sink = output ? sb_plot_open(plot, output, context->pool, &context->log, err) : NULL;
    return sink ? sb_prepare_plot_late(plot, sink, context->pool, &context->log, err) : NULL;
}

static bool plots_taps(const void *chosen) {
    return ((const settings *)chosen)->plot.responses.count;
}

static bool plot_taps(const void *chosen, sb_context *context, sb_error *err) {
    const sb_plot_options *plot = &((const settings *)chosen)->plot;
    sb_taps taps[MOST_FILES];
    for (size_t i = 0; i < plot->responses.count; i++)
        if (!sb_read_taps(context->pool, plot->responses.items[i], &taps[i], err))
            return false;
    sb_output *output = sb_context_output(context, err);
    return output && sb_plot_filters(taps, plot, output, context->pool, &context->log, err);
}

const sb_tool tool_sb_plot = {
    .name = "sb-plot",
    .summary = "draw spectra, waterfalls, samples, histograms and filters",
    .purpose = SB_INSPECTS,
    .description =
        "Draws the mean spectrum of a stream, in the terminal or as a picture. Voltages\n"
        "are transformed and detected as needed. Flagged samples are left out. Several\n"
        "files are drawn together.",
    .examples =
        "wg --rate 800M --tone 100M:0.3 --noise 0.1 --samples 65536 -o tone.sbs\n"
        "sb-plot tone.sbs\n"
        "sb-plot tone.sbs --time --x-range 0:50ns -o tone.png\n"
        "wg --rate 1M --chirp 0:400k:0.1 --duration 0.1 | sb-plot --waterfall -o chirp.svg\n"
        "firdesign --length 63 --pass 0.1 --stop 0.15 | sb-plot --response -",
    .operands = "[FILE]...",
    .options = options,
    .settings_size = sizeof(settings),
    .defaults = &(const settings){{.x = {{NAN, NAN}}, .y = {{NAN, NAN}}, .z = {{NAN, NAN}}}},
    .check = check,
    .open_source = open_source,
    .build = build,
    .open_sink = open_sink,
    .reads_stream = reads_stream,
    .run = plot_taps,
    .runs_alone = plots_taps,
};
