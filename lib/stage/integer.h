// What the filters that form exact sums share. Such a filter takes plain codes, follows their range
// through its arithmetic, and rounds once into the output.
#ifndef SB_STAGE_INTEGER_H
#define SB_STAGE_INTEGER_H

#include "design/taps.h"
#include "kernel/fixed.h"
#include "stream/stage.h"

enum { SB_USUAL_COEFF_BITS = 16, SB_USUAL_TWIDDLE_BITS = 18, SB_MOST_SUM_BITS = 125 };

typedef struct {
    bool given;
    int64_t bits;
} sb_drop_option;

// Zero means not given; `rules.bits` turns integer mode on.
typedef struct {
    sb_integer_options rules;
    sb_drop_option drop;
    int64_t twiddle_bits;
} sb_sum_options;

// Both refuse options that would have no effect. `other` names one more that was given, or is NULL.
bool sb_check_integer_options(const sb_integer_options *rules, const char *other, sb_error *err);
bool sb_check_sum_options(const sb_sum_options *options, sb_error *err);
// For sb_filter_needs and sb_phasors_init. Both are 0 outside integer mode.
int sb_coeff_bits(const sb_sum_options *options);
int sb_twiddle_bits(const sb_sum_options *options);

// Makes the stream float, or in integer mode plain codes, whose value is scale * code. Half steps
// and tables of whole levels become wider codes; floats and other tables are refused.
bool sb_chain_need_numbers(sb_chain *chain, const sb_sum_options *options, sb_error *err);

// The integers that can occur at some point, and the value of 1 there.
typedef struct {
    sb_wide low, high;
    double unit;
    bool too_wide; // for 128 bits; then `low` and `high` mean nothing
} sb_range;

sb_range sb_range_of(const sb_header *header);
// Each part of a sample times a phasor.
sb_range sb_range_mixed(sb_range range, bool is_complex, int twiddle_bits);
// A sum over any one of the `branches` sets h[r], h[r + branches], ...
sb_range sb_range_filtered(sb_range range, const sb_taps *taps, size_t branches);
// The same, or its negative.
sb_range sb_range_either_sign(sb_range range);
// The two's-complement width that holds it.
int sb_range_bits(sb_range range);

typedef struct {
    sb_integer_options rules;
    int drop; // low bits; if negative, zeros are appended
} sb_narrowing;

// Chooses the bits to drop, so that the largest sum fills the output unless the options say
// otherwise. Gives the stage's output its type and a scale that keeps the values, and names its
// point of overflow. Call it before sb_stage_set_geometry.
bool sb_plan_narrowing(sb_narrowing *narrowing, sb_stage *stage, const sb_sum_options *options,
                       sb_range sums, sb_error *err);
// Rounds, fits, flags and stores one sum for each number of the call's output.
void sb_store_sums(const sb_narrowing *narrowing, const sb_stage *stage, const sb_work *work,
                   const sb_wide *sums);

#endif
