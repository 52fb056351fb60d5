// The stages that a plot's options call for, to turn any stream into one that it can draw.
#ifndef SB_CLI_PLOT_INPUT_H
#define SB_CLI_PLOT_INPUT_H

#include "plot/options.h"
#include "stream/stage.h"

// Adds those that the header is enough to choose.
bool sb_prepare_plot(const sb_plot_options *options, sb_chain *chain, sb_error *err);
// Stands in front of the plot, and adds a transform whose size suits the length of the stream.
sb_sink *sb_prepare_plot_late(const sb_plot_options *options, sb_sink *plot, sb_pool *pool,
                              const sb_log *log, sb_error *err);

#endif
