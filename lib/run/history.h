// The latest steps of a stream, contiguous in memory.
#ifndef SB_RUN_HISTORY_H
#define SB_RUN_HISTORY_H

#include "base/memory.h"

#include <stdint.h>

typedef struct {
    size_t step_bytes;
    int64_t first, end;
    sb_buffer buffer;
    size_t dropped; // bytes at the front that wait to be reclaimed
} sb_history;

// Drops the steps before this index, which may be past the end.
void sb_history_drop(sb_history *history, int64_t first);
// Empties it, and moves it to any index.
void sb_history_reset(sb_history *history, int64_t first);
// Extends it to `end` from samples that start at `from`, or with zeros if there are none.
bool sb_history_extend(sb_history *history, const void *samples, int64_t from, int64_t end,
                       sb_error *err);
const void *sb_history_at(const sb_history *history, int64_t index);

#endif
