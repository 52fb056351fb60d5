// Stages that keep part of a stream. Indices are kept, so every sample keeps its time.
#ifndef SB_STAGE_PICK_H
#define SB_STAGE_PICK_H

#include "base/number.h"
#include "stream/stage.h"

// An empty list of inputs or channels keeps them all. All three count as the incoming stream does.
typedef struct {
    sb_list inputs, channels, zeroed;
} sb_lane_choice;

bool sb_pick_lanes(sb_chain *chain, const sb_lane_choice *choice, sb_error *err);

// Without `from`, the range starts where the stream does. Without a length it has no end.
typedef struct {
    sb_quantity from;   // an index, seconds after the epoch, or a date
    sb_quantity length; // steps or seconds, gaps included
} sb_range;

bool sb_pick_range(sb_chain *chain, sb_range range, sb_error *err);
// Drops each step that has any flag.
bool sb_pick_valid(sb_chain *chain, sb_error *err);

#endif
