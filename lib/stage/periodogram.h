// From voltages to the power in narrow channels, for looking at rather than for measuring.
#ifndef SB_STAGE_PERIODOGRAM_H
#define SB_STAGE_PERIODOGRAM_H

#include "stream/stage.h"

// The header key with the seconds by which the first spectra come before the stream's own start.
#define SB_PERIODOGRAM_DELAY "hint.periodogram.delay"

// Whether these are voltages in too few channels to pass for a spectrum.
bool sb_needs_transform(const sb_header *header);
// The transform that gives about this many channels in all, or fewer if it would span more steps.
size_t sb_periodogram_size(const sb_header *header, size_t channels, size_t most_steps);
// Cuts each channel with a transform of this size, unless that is 1, and detects each step.
bool sb_add_periodogram(sb_chain *chain, size_t size, sb_error *err);

#endif
