// A tuning moves one frequency of one channel to 0 Hz. It is what `tune` and `dbbc` share.
#ifndef SB_STAGE_TUNING_H
#define SB_STAGE_TUNING_H

#include "base/number.h"
#include "kernel/convolve.h"
#include "stage/oscillator.h"
#include "stage/phasor.h"
#include "stream/stage.h"

// The sky frequencies that a channel passes: after an oversampled filterbank, only its flat part.
typedef struct {
    sb_ratio middle, reach; // reach is half the width
} sb_coverage;

sb_coverage sb_coverage_of(const sb_header *header, size_t channel);
// For each sky frequency, the channel whose middle is nearest; of two, the first.
const size_t *sb_nearest_channels(const sb_header *header, sb_ratios frequencies, sb_pool *pool,
                                  sb_error *err);

// Multiplies the sample at time t by exp(2j*pi*(turns - baseband*t)).
typedef struct {
    size_t channel;
    sb_ratio baseband, turns;
    sb_oscillator oscillator; // or, in integer mode,
    sb_phasors phasors;
} sb_tuning;

// Starts the oscillators for the stage's input, given the first three fields of each tuning.
// `twiddle_bits` is 0 outside integer mode.
bool sb_start_tunings(sb_tuning *tunings, size_t count, int twiddle_bits, const sb_stage *stage,
                      sb_error *err);
// A stage's `route`, where tuning n makes output channel n.
void sb_route_tunings(const sb_tuning *tunings, size_t count, sb_flag flag, sb_flags *out);
// Returns the floats of these rows side by side: where they are, or else copied into `room`.
const float *sb_gather(const sb_convolve_kernels *kernels, const float *in, size_t count,
                       size_t width, size_t stride, float *room);

// A sample times a phasor, exactly.
static inline void sb_mix_codes(const int64_t *sample, bool is_complex, const int32_t *phasor,
                                sb_wide product[2]) {
    sb_wide re = sample[0], im = is_complex ? sample[1] : 0;
    product[0] = re * phasor[0] - im * phasor[1];
    product[1] = re * phasor[1] + im * phasor[0];
}

#endif
