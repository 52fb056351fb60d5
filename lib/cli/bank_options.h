// The options that `pfs` and `ospfb` share.
#ifndef SB_CLI_BANK_OPTIONS_H
#define SB_CLI_BANK_OPTIONS_H

#include "cli/option.h"
#include "stage/prototype.h"

// A group over sb_bank_options: --size, --taps and the filter options.
extern const sb_option sb_bank_option_table[];

#endif
