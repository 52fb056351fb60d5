// The sink that draws streams.
#ifndef SB_PLOT_PLOT_H
#define SB_PLOT_PLOT_H

#include "base/output.h"
#include "plot/options.h"
#include "stream/flow.h"

// A spectrum or a waterfall needs detected data; see stage/periodogram.h.
sb_sink *sb_plot_open(const sb_plot_options *options, sb_output *output, sb_pool *pool,
                      const sb_log *log, sb_error *err);

#endif
