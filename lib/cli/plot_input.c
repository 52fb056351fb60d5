#include "cli/plot_input.h"

#include "plot/gatherer.h"
#include "run/lookahead.h"
#include "stage/periodogram.h"

enum { SPECTRUM_CHANNELS = 1024, WATERFALL_CHANNELS = 512, ENOUGH_STEPS = 1 << 15 };
static const double MOST_HELD_BYTES = 64 << 20;

static bool chooses_size(const sb_plot_options *options, const sb_header *header) {
    return !options->time && !options->histogram && !options->size && sb_needs_transform(header);
}

bool sb_prepare_plot(const sb_plot_options *options, sb_chain *chain, sb_error *err) {
    const sb_header *header = sb_chain_header(chain);
    if (!sb_need_unpaired(header, err))
        return false;
    if (header->detected)
        return options->size <= 1 ||
               sb_fail(err, "--size cannot cut a detected stream more finely; leave it out");
    bool shows_voltages = options->histogram || (options->time && !options->decibels &&
                                                 header->channels <= SB_MOST_TIMED_CHANNELS);
    return shows_voltages || chooses_size(options, header) ||
           sb_add_periodogram(chain, (size_t)SB_MAX(options->size, 1), err);
}

// A live plot waits for no more than half a second of signal, or the least that is of use.
static size_t patience(const void *settings, const sb_header *header) {
    const sb_plot_options *options = settings;
    if (!chooses_size(options, header))
        return 0;
    double steps = options->waterfall ? 8 * ENOUGH_STEPS : ENOUGH_STEPS;
    if (options->live)
        steps = fmin(steps, fmax(sb_to_double(header->rate) / 2, 256));
    return (size_t)ceil(fmin(steps, MOST_HELD_BYTES / (double)sb_step_bytes(header)));
}

// A spectrum is the mean of a few transforms at least. A waterfall needs dozens, to have rows.
static bool add_transform(const void *settings, size_t steps, sb_chain *chain, sb_error *err) {
    const sb_plot_options *options = settings;
    size_t channels = options->waterfall ? WATERFALL_CHANNELS : SPECTRUM_CHANNELS;
    size_t span =
        options->waterfall && !options->live ? (size_t)(8 * sqrt((double)steps)) : steps / 2;
    return sb_add_periodogram(chain, sb_periodogram_size(&chain->source, channels, span), err);
}

sb_sink *sb_prepare_plot_late(const sb_plot_options *options, sb_sink *plot, sb_pool *pool,
                              const sb_log *log, sb_error *err) {
    return sb_lookahead_open((sb_patient_filter){patience, add_transform, options, log}, plot, pool,
                             err);
}
