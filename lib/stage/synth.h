// The inverse of an oversampled filterbank:
// x[i] = sum over m and k of g[p*m + P - q*i] * y_k[m] * exp(2j*pi*k*i/N) / N
#ifndef SB_STAGE_SYNTH_H
#define SB_STAGE_SYNTH_H

#include "design/taps.h"
#include "stream/stage.h"

// Zero means not given.
typedef struct {
    sb_filter_options filter; // only the file, and how it was normalised and rounded
    int64_t size;             // for a run of channels: the output rate over their spacing
} sb_synth_options;

bool sb_add_synth(sb_chain *chain, const sb_synth_options *options, sb_error *err);

#endif
