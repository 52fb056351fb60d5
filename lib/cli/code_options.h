// The option that `wg` and `requant` share.
#ifndef SB_CLI_CODE_OPTIONS_H
#define SB_CLI_CODE_OPTIONS_H

#include "cli/option.h"

// A group over sb_code_options: --quantizer.
extern const sb_option sb_quantizer_option_table[];

#endif
