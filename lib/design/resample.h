// The same low-pass filter at another rate.
#ifndef SB_DESIGN_RESAMPLE_H
#define SB_DESIGN_RESAMPLE_H

#include "design/taps.h"

// Replaces the taps by `factor` times the smooth curve through them, taken `spacing` old taps apart
// about the same centre. The filter has to be narrow at both rates.
bool sb_resample_taps(sb_taps *taps, double spacing, double factor, sb_pool *pool, sb_error *err);

#endif
