// Runs one `compute` stage: keeps its history, fills gaps, widens flags and moves marks.
#ifndef SB_RUN_WINDOW_H
#define SB_RUN_WINDOW_H

#include "stream/stage.h"

typedef struct sb_window_runner sb_window_runner;

// `overflows` has SB_OVERFLOW_POINTS counters, to which the stage adds.
sb_window_runner *sb_window_open(sb_pool *pool, const sb_stage *stage, sb_sink *next,
                                 uint64_t *overflows, sb_error *err);
// Forgets everything. The next block starts a stream, of which earlier outputs are not wanted.
void sb_window_restart(sb_window_runner *runner, int64_t first_wanted);
// Passes on every output that this block settles, and nothing later.
bool sb_window_write(sb_window_runner *runner, const sb_block *block, sb_error *err);
bool sb_window_finish(sb_window_runner *runner, sb_error *err);

#endif
