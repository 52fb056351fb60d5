#include "plot/subject.h"

#include "base/utc.h"
#include "stage/periodogram.h"
#include "stream/band.h"

static bool is_spectrum(const sb_plot_options *options) {
    return !options->waterfall && !options->time && !options->histogram;
}

static sb_text summary_of(const sb_plot_options *options, const sb_header *header) {
    if (options->time || options->histogram)
        return sb_header_summary(header);
    return sb_format("%zu channel%s of %s", header->channels, header->channels == 1 ? "" : "s",
                     sb_hertz(sb_band_width(header)).text);
}

bool sb_subject_init(sb_subject *subject, const sb_plot_options *options, const sb_header *header,
                     int64_t first, sb_pool *pool, sb_error *err) {
    *subject = (sb_subject){.summary = summary_of(options, header),
                            .origin = sb_whole(0),
                            .epoch = header->epoch,
                            .detected = header->detected,
                            .is_complex = header->is_complex};
    // Time counts from a whole second. A filter's delay may put the start just before it.
    sb_ratio delay = sb_key_ratio(header, SB_PERIODOGRAM_DELAY);
    double start =
        sb_subject_time(subject, header, first) + (sb_has_value(delay) ? sb_to_double(delay) : 0);
    subject->is_dated = header->epoch != SB_DEFAULT_EPOCH || fabs(start) >= 1000;
    if (subject->is_dated && fabs(start) < 0x1p62)
        subject->origin = sb_whole((int64_t)floor(start + 0.01));
    const char *label = sb_key_text(header, "label");
    return !label || (subject->label = sb_print(pool, err, "%s", label));
}

double sb_subject_time(const sb_subject *subject, const sb_header *header, int64_t index) {
    sb_ratio epoch = sb_utc_elapsed(subject->epoch, sb_whole(header->epoch));
    sb_ratio shift = sb_sub(epoch, subject->origin);
    sb_ratio exact = sb_add(sb_time_at(header, sb_whole(index)), shift);
    if (sb_has_value(exact))
        return sb_to_double(exact);
    return sb_to_double(shift) + sb_to_double(header->offset) +
           (double)index / sb_to_double(header->rate);
}

static sb_text date_of(const sb_subject *subject) {
    return sb_utc_text(sb_utc_after(subject->epoch, subject->origin));
}

static sb_axis time_axis(const sb_subject *subject) {
    if (!subject->is_dated)
        return (sb_axis){{"Time"}, "s"};
    return (sb_axis){sb_format("Time after %s", date_of(subject).text), "s"};
}

static sb_axis value_axis(const sb_subject *subject, const sb_plot_options *options) {
    if (options->angle)
        return (sb_axis){{"Phase"}, "degrees"};
    if (!subject->detected)
        return (sb_axis){{"Value"}};
    if (subject->is_complex && !options->time && !options->histogram)
        return (sb_axis){{"Magnitude"}};
    return (sb_axis){{"Power"}};
}

// Returns the kind of plot.
static const char *name_axes(sb_figure *figure, const sb_subject *subject,
                             const sb_plot_options *options) {
    figure->has_images = options->waterfall;
    figure->x = (sb_axis){{"Frequency"}, "Hz"};
    figure->y = value_axis(subject, options);
    if (options->waterfall) {
        figure->z = figure->y;
        figure->y = time_axis(subject);
        return "Waterfall";
    }
    if (options->time) {
        figure->x = time_axis(subject);
        return "Time series";
    }
    if (options->histogram) {
        figure->x = figure->y;
        figure->y = (sb_axis){{"Share of values"}, "%"};
        return "Histogram";
    }
    return "Spectrum";
}

static bool uses_decibels(const sb_figure *figure, const sb_plot_options *options) {
    if (options->linear || options->angle || options->histogram)
        return false;
    return options->decibels || (!options->time && !sb_figure_has_negatives(figure));
}

static bool has_several_streams(const sb_figure *figure) {
    size_t count = sb_trace_count(figure);
    return count && sb_traces(figure)[count - 1].facets[SB_BY_STREAM].number;
}

static const char *join(const char *const *phrases, size_t count, sb_pool *pool, sb_error *err) {
    const char *all = "";
    for (size_t i = 0; all && i < count; i++)
        if (*phrases[i])
            all = sb_print(pool, err, "%s%s%s", all, *all ? "; " : "", phrases[i]);
    return all;
}

bool sb_finish_figure(sb_figure *figure, const sb_subject *subject, const sb_plot_options *options,
                      const char *warning, bool *has_data, sb_pool *pool, sb_error *err) {
    const char *kind = name_axes(figure, subject, options);
    bool alone = !has_several_streams(figure);
    figure->title = options->title            ? options->title
                    : alone && subject->label ? subject->label
                                              : kind;
    size_t most_overlaid = is_spectrum(options) ? 4 : 1;
    if (!sb_figure_arrange(figure, options->layout, most_overlaid, options->names, pool, err))
        return false;
    if (options->normalize)
        sb_figure_normalize(figure);
    bool decibels = uses_decibels(figure, options);
    if (decibels)
        sb_figure_to_decibels(figure);
    figure->shaded = decibels && is_spectrum(options) && figure->styles.count == 1;
    *has_data = sb_figure_scale(figure, options->x.range, options->y.range, options->z.range);

    sb_text peak = {""}, date = {""};
    if (is_spectrum(options) && !options->angle)
        peak = sb_figure_find_peak(figure);
    if (alone && subject->is_dated && !options->time && !options->waterfall)
        date = date_of(subject);
    const char *phrases[] = {warning, *has_data ? peak.text : "no data",
                             alone ? subject->summary.text : "", date.text};
    figure->caption = join(phrases, SB_COUNT(phrases), pool, err);
    return figure->caption;
}
