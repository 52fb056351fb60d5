// The options that every filter with taps shares, and --print-coeffs.
#ifndef SB_CLI_FILTER_OPTIONS_H
#define SB_CLI_FILTER_OPTIONS_H

#include "base/output.h"
#include "cli/option.h"
#include "design/taps.h"

// A group over sb_filter_options: --length, --pass, --stop, --cutoff, --ripple, --atten, --method,
// --window, --coeffs, --normalize and --coeff-bits.
extern const sb_option sb_filter_option_table[];

typedef struct {
    bool wanted; // --print-coeffs
    int format;  // --coeff-format
} sb_print_options;

// A group over sb_print_options, which the shared command line gives to tools that design taps.
extern const sb_option sb_print_option_table[];

bool sb_print_taps(const sb_taps *taps, const sb_print_options *options, sb_output *output,
                   sb_error *err);

#endif
