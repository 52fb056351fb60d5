#include "cli/code_options.h"

#include "stage/quantizer.h"

static const char *const set_names[] = {"twos", "symmetric", "half", NULL};

const sb_option sb_quantizer_option_table[] = {
    {"quantizer", "CODES", "which codes (default twos; half for 1 and 2 bits)", sb_as_choice,
     offsetof(sb_code_options, set), .min = 1, .choices = set_names},
    {0},
};
