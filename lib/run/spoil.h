// Carries flags across a stage: from the inputs that they cover to the outputs that those spoil.
#ifndef SB_RUN_SPOIL_H
#define SB_RUN_SPOIL_H

#include "stream/stage.h"

// Flags that later outputs still need: in output steps, or in input steps for a stage that reads
// flags. Starts as {0}.
typedef struct {
    sb_flags pending, routed;
    size_t spent; // at the front of `pending`
    bool untidy;
} sb_spoil;

void sb_spoil_add(sb_spoil *spoil, const sb_stage *stage, sb_flag input_flag);
// Gives the flags that touch [first, end). Neither bound may fall from one call to the next.
bool sb_spoil_touching(sb_spoil *spoil, int64_t first, int64_t end, const sb_flag **flags,
                       size_t *count, sb_error *err);
void sb_spoil_clear(sb_spoil *spoil);
void sb_spoil_free(sb_spoil *spoil);

#endif
