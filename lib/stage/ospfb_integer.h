// The polyphase filterbank as one exact sum for each output, rounded once.
#ifndef SB_STAGE_OSPFB_INTEGER_H
#define SB_STAGE_OSPFB_INTEGER_H

#include "stage/integer.h"
#include "stage/ospfb.h"

bool sb_add_integer_ospfb(sb_chain *chain, const sb_ospfb_options *options,
                          const sb_sum_options *integer, sb_error *err);

#endif
