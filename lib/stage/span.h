// A length that the user gave in steps or as a time.
#ifndef SB_STAGE_SPAN_H
#define SB_STAGE_SPAN_H

#include "base/number.h"
#include "stream/stage.h"

// The nearest whole number of the chain's steps, with a note if that is not exact. Refuses a time
// that rounds to none. `option` is "--interval", say.
bool sb_span_steps(const sb_chain *chain, sb_quantity span, const char *option, int64_t *steps,
                   sb_error *err);

#endif
