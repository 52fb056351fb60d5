// The steps from gathered traces to bytes, which every kind of plot shares.
#ifndef SB_PLOT_PRESENT_H
#define SB_PLOT_PRESENT_H

#include "base/output.h"
#include "plot/cells.h"
#include "plot/options.h"

// The output's abilities, and the plot's size in characters or pixels. Text that does not go to a
// terminal has height 0 unless one was asked for.
sb_display sb_plot_display(const sb_plot_options *options, const sb_output *output);
// Refuses to send a picture to a terminal.
bool sb_check_plot_output(const sb_plot_options *options, const sb_output *output, sb_error *err);

// Appends an arranged and scaled figure to `bytes`, in the chosen format.
bool sb_render_figure(const sb_figure *figure, const sb_plot_options *options, sb_display display,
                      sb_buffer *bytes, sb_error *err);
// The same, to the output.
bool sb_write_figure(const sb_figure *figure, const sb_plot_options *options, sb_output *output,
                     sb_error *err);

#endif
