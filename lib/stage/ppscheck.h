// Checks that marks come exactly one period apart, and flags the steps whose time is in doubt.
#ifndef SB_STAGE_PPSCHECK_H
#define SB_STAGE_PPSCHECK_H

#include "stream/stage.h"

// The period is in seconds.
bool sb_add_ppscheck(sb_chain *chain, sb_ratio period, sb_error *err);

#endif
