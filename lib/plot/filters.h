// The gain of filters against frequency.
#ifndef SB_PLOT_FILTERS_H
#define SB_PLOT_FILTERS_H

#include "base/output.h"
#include "design/taps.h"
#include "plot/options.h"

// `taps` has what was read from each of options->responses.
bool sb_plot_filters(const sb_taps *taps, const sb_plot_options *options, sb_output *output,
                     sb_pool *pool, const sb_log *log, sb_error *err);

#endif
