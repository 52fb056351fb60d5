#include "cli/integer_options.h"

const char *const sb_rounding_names[] = {"floor", "away", "even", NULL};
const char *const sb_fitting_names[] = {"wrap", "keepsign", "saturate", "casper-sat", NULL};
const char *const sb_fitting_synonyms[] = {"sat", "casper-sat", NULL}; // the firmware's own name

#define AT(field) offsetof(sb_integer_options, field)

const sb_option sb_integer_option_table[] = {
    {"bits", "W", "compute in integers, and write W-bit codes", sb_as_integer, AT(bits), .min = 2,
     .max = 64},
    {"round", "RULE", "how low bits are dropped (default even)", sb_as_choice, AT(round), .min = 1,
     .choices = sb_rounding_names},
    {"overflow", "RULE", "what a value that does not fit does (default saturate)", sb_as_choice,
     AT(overflow), .min = 1, .choices = sb_fitting_names, .synonyms = sb_fitting_synonyms},
    {0},
};
