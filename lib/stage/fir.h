// The rational FIR filter: y[m] = sum over i of h[p*m + P - q*i] * x[i], on every input and
// channel.
#ifndef SB_STAGE_FIR_H
#define SB_STAGE_FIR_H

#include "stage/integer.h"

// What a low-pass filter for this decimation needs: edges at 0.4 and 0.6 of the lower of the two
// rates, so that aliases fall only between them, and the fewest taps that give 80 dB.
sb_filter_needs sb_lowpass_needs(const sb_header *in, sb_ratio decimation,
                                 const sb_sum_options *integer);
// The images of a large q add up under an equiripple filter's flat stopband. So unless the design
// is given, this asks for a Kaiser window, whose stopband falls.
void sb_guard_images(sb_filter_needs *needs, const sb_filter_options *options);
sb_geometry sb_fir_geometry(const sb_taps *taps, sb_ratio decimation, int64_t phase);
// Explains the decimation, the delay and the work per input sample of each output channel.
void sb_explain_fir(const sb_stage *stage, double multiplications);
// Returns the stage, so that the caller can add hints.
sb_stage *sb_add_fir(sb_chain *chain, const sb_taps *taps, sb_ratio decimation, int64_t phase,
                     const sb_sum_options *integer, sb_error *err);

#endif
