// Scales each input and channel to a given RMS, measured over a stated span.
#ifndef SB_STAGE_LEVEL_H
#define SB_STAGE_LEVEL_H

#include "stream/stage.h"

typedef struct {
    double rms;    // per real component
    int64_t steps; // to measure, from the first with a good sample that is not 0; 0 chooses
    bool repeats;  // instead, each index-aligned interval of `steps` is levelled by itself
} sb_level_options;

// Flagged samples (saturation aside) are not measured. With nothing to measure the gain is 1.
bool sb_add_level(sb_chain *chain, const sb_level_options *options, sb_error *err);
// Measures the stream's start in the same way, for a later stage that does the levelling to `rms`.
// Samples pass unchanged, once the result holds the RMS of each number of a step, or 0 if silent.
const double *sb_add_gauge(sb_chain *chain, double rms, sb_error *err);

#endif
