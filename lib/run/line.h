// Some consecutive stages, run by one thread. Each passes its tiles straight to the next, so they
// stay in the cache.
#ifndef SB_RUN_LINE_H
#define SB_RUN_LINE_H

#include "stream/stage.h"

#include <stdatomic.h>

// Stages from `first` up to, but without, `stop`.
typedef struct {
    sb_stage *first, *stop;
} sb_span;

typedef struct sb_line sb_line;

// *done is set when a stage wants no more input.
sb_line *sb_line_open(sb_pool *pool, sb_span span, sb_sink *next, atomic_bool *done, sb_error *err);
// Has `write` and `flush`.
sb_sink *sb_line_inlet(sb_line *line);
// Tells each stage that the segment has ended.
bool sb_line_finish(sb_line *line, sb_error *err);

// For the stages from this one on: the first output that is still unsettled when the input reaches
// a position, and the least position at which all outputs before one are settled.
int64_t sb_outputs_settled(const sb_stage *stage, int64_t position);
int64_t sb_position_settling(const sb_stage *stage, int64_t output);
// The oldest input on which anything still depends once the input has reached `position`.
int64_t sb_oldest_needed(sb_span span, int64_t position);
// Prepares `compute` stages to take over at `position`. Until sb_line_resume, what is written only
// fills their histories; it should start from sb_oldest_needed.
void sb_line_rewind(sb_line *line, int64_t position);
void sb_line_resume(sb_line *line);

// Moves the stage's counts of overflow, if the line runs it, on to the totals.
void sb_line_collect(sb_line *line, const sb_stage *stage, uint64_t *totals);

// Notes how many values overflowed at each of a stage's points; or of every stage's in the line.
void sb_report_overflows(const sb_stage *stage, const uint64_t *totals);
void sb_report_line(sb_line *line);

#endif
