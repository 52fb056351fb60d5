// From values to integer codes whose full scale is 1.
#ifndef SB_STAGE_QUANTIZER_H
#define SB_STAGE_QUANTIZER_H

#include "kernel/fixed.h"
#include "kernel/quantize.h"
#include "stream/stage.h"

// With 8 bits: -128..127; -127..127; and -128..127 with code i meaning i + 1/2.
// Unset is SB_CODES_HALF for 1 and 2 bits, else SB_CODES_TWOS.
typedef enum { SB_CODES_UNSET, SB_CODES_TWOS, SB_CODES_SYMMETRIC, SB_CODES_HALF } sb_code_set;

typedef struct {
    sb_integer_options integer;
    sb_code_set set;
} sb_code_options;

typedef struct {
    sb_code_options options; // with the defaults filled in
    int64_t lowest, highest;
    double quiet_low, quiet_high; // a rounded value between these is clamped without a flag
    // Codes per unit of value. They repeat, so that a whole chunk can start anywhere in the period.
    const double *gains;
    size_t period;
    // For codes of up to 16 bits.
    const sb_quantize_kernels *kernels;
    sb_quantize_rule rule;
    const float *float_gains;
} sb_quantizer;

// Refuses options that cannot work together.
bool sb_check_code_options(const sb_code_options *options, sb_error *err);
// Makes the stage's output integer. `gains` has one for each input and channel; NULL means 1.
// With `allows_full_scale`, values of +1 and -1 take the outermost codes without a flag.
bool sb_quantizer_init(sb_quantizer *quantizer, sb_stage *stage, const sb_code_options *options,
                       const double *gains, bool allows_full_scale, sb_error *err);
// The RMS, in units of full scale, at which these codes keep the most of a Gaussian signal.
double sb_best_gaussian_rms(const sb_code_options *options);

// These write numbers [at, at + count) of the work's output, and flag and count what overflows.
void sb_quantize_floats(const sb_quantizer *quantizer, const sb_stage *stage, const sb_work *work,
                        size_t at, const float *values, size_t count);
void sb_quantize_doubles(const sb_quantizer *quantizer, const sb_stage *stage, const sb_work *work,
                         size_t at, const double *values, size_t count);
// Forces a rounded value into the codes, as number `at` of the work's output.
int64_t sb_fit_code(const sb_quantizer *quantizer, const sb_stage *stage, const sb_work *work,
                    size_t at, sb_wide value);

#endif
