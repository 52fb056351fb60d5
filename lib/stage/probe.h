// Stages for experiments in the middle of an integer filter.
#ifndef SB_STAGE_PROBE_H
#define SB_STAGE_PROBE_H

#include "stream/stage.h"

// Also writes the stream to a sink, as a new segment. The caller ends the sink.
bool sb_add_tee(sb_chain *chain, sb_sink *sink, sb_error *err);
// Rounds each part of each input and channel to 2^bits levels, spaced as is best for Gaussian noise
// of its RMS at the start of the stream. Inside a transform of real data the two parts differ in
// power. The type and the values are kept.
bool sb_add_cut(sb_chain *chain, int bits, sb_error *err);

#endif
