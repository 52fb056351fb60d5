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
    bool wanted;         // --print-coeffs, or an option that implies it
    int format;          // --coeff-format: 1 + an sb_text_form
    const char *mem_set; // --mem-set
    int64_t lanes;       // --lanes
} sb_print_options;

// A group over sb_print_options, which the shared command line gives to tools that design taps.
extern const sb_option sb_print_option_table[];
// The part of it that is --mem-set and --lanes.
extern const sb_option sb_mem_set_option_table[];

// Refuses an option that would be ignored.
bool sb_check_print_options(const sb_print_options *options, sb_error *err);

// Prints the values or, given a format or a set of .mem files, the codes.
bool sb_print_taps(const sb_taps *taps, const sb_print_options *options, sb_output *output,
                   sb_error *err);

#endif
