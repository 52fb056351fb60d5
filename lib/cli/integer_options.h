// The options that every filter with an integer mode shares.
#ifndef SB_CLI_INTEGER_OPTIONS_H
#define SB_CLI_INTEGER_OPTIONS_H

#include "cli/option.h"
#include "kernel/fixed.h"

// For sb_as_choice with .min = 1.
extern const char *const sb_rounding_names[];
extern const char *const sb_fitting_names[], *const sb_fitting_synonyms[];

// A group over sb_integer_options: --bits, --round and --overflow.
extern const sb_option sb_integer_option_table[];

#endif
