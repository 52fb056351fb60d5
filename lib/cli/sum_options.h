// The integer options of the filters that form exact sums.
#ifndef SB_CLI_SUM_OPTIONS_H
#define SB_CLI_SUM_OPTIONS_H

#include "cli/option.h"
#include "stage/integer.h"

// Groups over sb_sum_options: --bits, --round, --overflow and --drop; and --twiddle-bits.
extern const sb_option sb_sum_option_table[];
extern const sb_option sb_phasor_option_table[];

#endif
