// The low-pass filter behind a filterbank, and what `pfs` and `ospfb` share in choosing it.
#ifndef SB_STAGE_PROTOTYPE_H
#define SB_STAGE_PROTOTYPE_H

#include "design/taps.h"
#include "stream/stage.h"

// Zero means not given.
typedef struct {
    int64_t size, taps; // taps on each of the `size` branches
    sb_filter_options filter;
} sb_bank_options;

bool sb_check_bank_options(const sb_bank_options *options, sb_error *err);
// Designs or takes the taps for this decimation, and makes them the chain's. `coeff_bits` is 0
// outside integer mode. If `passband` is given, it gets the half width in Hz within which a channel
// is flat and free of aliases.
const sb_taps *sb_make_prototype(sb_chain *chain, const sb_bank_options *options,
                                 sb_ratio decimation, int coeff_bits, sb_ratio *passband,
                                 sb_error *err);

#endif
