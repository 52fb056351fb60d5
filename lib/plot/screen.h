// What a terminal can show, and borrowing its screen for a live plot.
#ifndef SB_PLOT_SCREEN_H
#define SB_PLOT_SCREEN_H

#include "base/output.h"
#include "plot/cells.h"

// From the output and the environment. The size is 0 where it is not known.
sb_display sb_display_of(const sb_output *output);

// Shows a frame in place of the last. The first call switches to the terminal's other screen.
bool sb_screen_show(sb_output *output, const sb_buffer *frame, sb_error *err);
// Puts the terminal back as it was, if it was changed. Safe in a signal handler.
void sb_screen_restore(void);

#endif
