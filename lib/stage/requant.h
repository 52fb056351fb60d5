// Scaling a stream and rounding it to integer codes.
#ifndef SB_STAGE_REQUANT_H
#define SB_STAGE_REQUANT_H

#include "base/number.h"
#include "stage/quantizer.h"

// All but code.integer.bits may be left as zeros.
typedef struct {
    sb_code_options code;
    // The gain is gain * scale * 2^shift. Each list is empty, or has one value for all, or one for
    // each channel, each input, or each channel of each input.
    sb_ratios gain, scale, shift;
    // Instead, gives each input and channel the gain that is best for Gaussian noise of its RMS.
    bool automatic;
    sb_quantity span;  // how much of the stream's start is measured
    sb_quantity every; // or: each index-aligned interval of this length is levelled by itself
} sb_requant_options;

// Refuses options that no stream could make work.
bool sb_check_requant_options(const sb_requant_options *options, sb_error *err);
// Takes any sample type. The codes are fractions of full scale; those that saturate are flagged.
bool sb_add_requant(sb_chain *chain, const sb_requant_options *options, sb_error *err);

// Drops low bits from integer codes and fits them into a width, keeping their values. With no
// bits given, the width is what the drop leaves. SB_CODES_HALF is not allowed.
bool sb_add_drop(sb_chain *chain, int drop, const sb_code_options *options, sb_error *err);

#endif
