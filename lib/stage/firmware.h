// The integer forms of pfs, fft and separate, with the arithmetic of ASTRON's filterbank and of its
// CASPER port. Their manual pages define it.
#ifndef SB_STAGE_FIRMWARE_H
#define SB_STAGE_FIRMWARE_H

#include "kernel/fixed.h"
#include "stage/fft.h"
#include "stage/prototype.h"

// For the numbers below in which 0 has a meaning.
enum { SB_NOT_GIVEN = -100 };

// What --overflow comes to at the points where the firmware always wraps.
static inline sb_fitting sb_inner_fitting(sb_fitting rule) {
    return rule == SB_FIT_UNSET || rule == SB_FIT_SATURATE ? SB_FIT_SATURATE : SB_FIT_WRAP;
}

enum { SB_MOST_BACKOFF = 30 };

typedef struct {
    sb_integer_options rules;
    int64_t backoff; // if not given, the least with which nothing can overflow
} sb_integer_pfs_options;

bool sb_add_integer_pfs(sb_chain *chain, const sb_bank_options *bank,
                        const sb_integer_pfs_options *options, sb_error *err);

typedef enum {
    SB_TWIDDLES_UNSET,
    SB_TWIDDLES_NEAREST,
    SB_TWIDDLES_ASTRON,
    SB_TWIDDLES_CASPER
} sb_twiddle_rule;

enum { SB_MOST_STAGES = 24 };

// What happens to the values after one stage. Stage 0 is the shifted input.
typedef struct {
    int64_t cut_bits; // they are levelled and cut to this width, unless it is 0
    sb_sink *dump;    // and written here, unless it is NULL; the caller ends it
} sb_probe;

typedef struct {
    sb_integer_options rules;
    sb_rounding product_round;
    int64_t twiddle_bits;
    sb_twiddle_rule twiddle_rule;
    int64_t in_shift, guard; // either may be SB_NOT_GIVEN
    const char *schedule;    // a 0 or 1 for each stage, "all", "none", or NULL
    sb_probe probes[SB_MOST_STAGES + 1];
} sb_integer_fft_options;

bool sb_add_integer_fft(sb_chain *chain, const sb_fft_options *fft,
                        const sb_integer_fft_options *options, sb_error *err);
// Left by a transform that wraps, so that `separate` does too.
#define SB_WRAPS_HINT "hint.fft.wraps"

// Integer if the input has plain codes or a rule is given, and otherwise float. `rules.bits` is not
// used: the output is as wide as the input.
bool sb_add_any_separate(sb_chain *chain, bool nyquist, const sb_integer_options *rules,
                         sb_error *err);

#endif
