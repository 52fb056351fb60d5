#include "cli/bank_options.h"

#include "base/limits.h"
#include "cli/filter_options.h"

#define AT(field) offsetof(sb_bank_options, field)

const sb_option sb_bank_option_table[] = {
    {"size", "N", "points per transform; real input gives N/2 channels", sb_as_integer, AT(size),
     .min = 1, .max = SB_MAX_TRANSFORM},
    {"taps", "T", "taps on each of the N branches (default 16, or as oversampling needs)",
     sb_as_integer, AT(taps), .min = 1, .max = SB_MAX_TAPS, .excludes = "length",
     .yields_to = "coeffs"},
    {.group = sb_filter_option_table, .offset = AT(filter)},
    {0},
};
