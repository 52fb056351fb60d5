// What the options of an integer transform come to on one input.
#ifndef SB_STAGE_FFT_PLAN_H
#define SB_STAGE_FFT_PLAN_H

#include "kernel/radix2.h"
#include "stage/firmware.h"

typedef struct {
    int in_shift, stage_count;
    sb_radix2_stage stages[SB_MOST_STAGES];
    double scales[SB_MOST_STAGES + 1]; // the value of one code after so many stages
} sb_fft_plan;

// Chooses the shift and the schedule, makes the twiddles, and explains them all.
bool sb_plan_integer_fft(sb_fft_plan *plan, const sb_chain *chain, size_t size,
                         const sb_integer_fft_options *options, sb_error *err);

#endif
