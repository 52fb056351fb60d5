#include "plot/segment.h"

#include "stream/values.h"

// Roughly the pixels of one panel. Rows are means, and so smoother than the strongest of several.
static void choose_detail(sb_view *view, const sb_plot_options *options, sb_display display) {
    size_t across = SB_MIN(view->inputs, 4), down = (view->inputs + 3) / 4;
    int width = display.width, height = display.height / 2;
    if (options->format == SB_PLOT_TEXT) {
        width *= 4; // the terminal may grow
        height = display.height ? display.height - 8 : 16;
        height *= display.unicode && display.colour ? 2 : 1;
    }
    view->columns = SB_MAX((size_t)SB_MIN(width, 2048) / SB_MAX(across, 2 * down - 1), 1);
    view->rows = SB_MAX((size_t)height / down, 1);
}

bool sb_segment_start(sb_segment *segment, const sb_header *header, int64_t first,
                      const sb_subject *subject, const sb_plot_options *options, sb_display display,
                      sb_error *err) {
    sb_view view = {.header = header,
                    .inputs = SB_MIN(header->inputs, SB_MAX_PLOTTED_INPUTS),
                    .start = sb_subject_time(subject, header, first),
                    .period = 1 / sb_to_double(header->rate),
                    .across = options->x.range,
                    .angle = options->angle,
                    .live = options->live};
    choose_detail(&view, options, display);
    segment->times = options->time        ? options->x.range
                     : options->waterfall ? options->y.range
                                          : SB_OPEN_RANGE;
    // Skipping what comes before the range gives the range all the rows.
    double skipped = fmin(fmax(floor((segment->times.low - view.start) / view.period), 0), 0x1p61);
    segment->first = first + (int64_t)skipped;
    view.start += skipped * view.period;
    segment->gatherer = (options->waterfall   ? sb_gather_waterfall
                         : options->time      ? sb_gather_time
                         : options->histogram ? sb_gather_histogram
                                              : sb_gather_spectrum)(&view, &segment->pool, err);
    return segment->gatherer;
}

// Saturated samples stay, since their values still say something.
static bool blank_flagged(sb_segment *segment, const sb_header *header, const sb_block *block,
                          sb_error *err) {
    size_t samples = block->count * header->inputs * header->channels;
    if (!sb_buffer_reserve(&segment->mask, samples, 1, err))
        return false;
    const uint8_t *mask = segment->mask.data;
    float *values = segment->values.data;
    sb_block_mask(header, block, segment->mask.data);
    for (size_t i = 0; i < samples << header->is_complex; i++)
        if (mask[i >> header->is_complex] & ~SB_FLAG_SATURATED)
            values[i] = NAN;
    return true;
}

bool sb_segment_add(sb_segment *segment, const sb_block *block, sb_error *err) {
    const sb_view *view = &segment->gatherer->view;
    sb_wide first = (sb_wide)block->first - segment->first, end = first + (sb_wide)block->count;
    segment->latest = view->start + (double)(end - 1) * view->period;
    double last_wanted = ceil((segment->times.high - view->start) / view->period);
    if (last_wanted < (double)end)
        end = SB_MIN(end, (sb_wide)fmax(last_wanted + 1, 0));
    sb_wide step = SB_MAX(first, 0);
    if (step >= end)
        return true;

    size_t numbers = sb_step_numbers(view->header);
    if (!sb_buffer_reserve(&segment->values, block->count * numbers, sizeof(float), err))
        return false;
    float *values = segment->values.data;
    sb_to_floats(view->header, block->samples, block->count * numbers, values);
    if (block->flag_count && !blank_flagged(segment, view->header, block, err))
        return false;
    segment->gatherer->add(segment->gatherer, (uint64_t)step, (size_t)(end - step),
                           values + (size_t)(step - first) * numbers);
    return true;
}

bool sb_segment_draw(const sb_segment *segment, sb_facet stream, sb_figure *figure, sb_pool *pool,
                     sb_error *err) {
    const sb_header *header = segment->gatherer->view.header;
    const char *listed = sb_key_text(header, "input_names");
    size_t named = 0, first = sb_trace_count(figure);
    char **names = listed ? sb_split(pool, listed, ',', &named, err) : NULL;
    if ((listed && !names) || !segment->gatherer->draw(segment->gatherer, figure, pool, err))
        return false;
    for (size_t i = first; i < sb_trace_count(figure); i++) {
        sb_facet *facets = sb_traces(figure)[i].facets, *input = &facets[SB_BY_INPUT];
        facets[SB_BY_STREAM] = stream;
        input->name = names && named == header->inputs && *names[input->number]
                          ? names[input->number]
                          : sb_print(pool, err, "input %zu", input->number);
        if (!input->name)
            return false;
    }
    return true;
}

void sb_segment_free(sb_segment *segment) {
    sb_pool_free(&segment->pool);
    sb_buffer_free(&segment->values);
    sb_buffer_free(&segment->mask);
    *segment = (sb_segment){0};
}
