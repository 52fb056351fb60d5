// The general polyphase filterbank:
// y_k[m] = sum over i of h[p*m + P - q*i] * x[i] * exp(-2j*pi*k*i/N)
#ifndef SB_STAGE_OSPFB_H
#define SB_STAGE_OSPFB_H

#include "stage/prototype.h"

// Zero, or no value, means not given.
typedef struct {
    sb_bank_options bank;
    sb_ratio decimation, oversampling; // with neither, it is critically sampled
    int64_t phase;
    sb_list channels;
    bool nyquist, inner;
    sb_ratio grid_offset;
} sb_ospfb_options;

bool sb_add_ospfb(sb_chain *chain, const sb_ospfb_options *options, sb_error *err);

// What the options come to on this input, for any form of the filterbank.
typedef struct {
    size_t size;
    sb_ratio decimation;
    int64_t phase;
    sb_list bins;   // of each input channel
    sb_ratio shift; // the baseband frequency that has to be moved to 0 Hz first
    const sb_taps *taps;
    sb_ratio passband;
    sb_header source; // the input, before any shift
} sb_ospfb_plan;

// `coeff_bits` is 0 outside integer mode.
bool sb_plan_ospfb(sb_chain *chain, const sb_ospfb_options *options, int coeff_bits,
                   sb_ospfb_plan *plan, sb_error *err);
// Sets the output's shape, geometry, bands and hints, once its type is set.
bool sb_ospfb_shape(sb_stage *stage, const sb_ospfb_plan *plan, sb_error *err);
// The constant phase that refers each output channel's oscillator to time 0, not index 0. *phases
// is NULL when all are 0.
bool sb_ospfb_phases(const sb_stage *stage, const sb_ospfb_plan *plan, const sb_phase **phases,
                     sb_error *err);

#endif
