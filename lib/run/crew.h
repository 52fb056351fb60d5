// Runs a chain on one or more threads, which share out time. Each in turn reads a job, then
// computes it alone after warming up on the input just before it, then writes in its turn. Stages
// that keep state run inside the reading or the writing.
#ifndef SB_RUN_CREW_H
#define SB_RUN_CREW_H

#include "run/line.h"

typedef struct sb_crew sb_crew;

sb_crew *sb_crew_open(sb_chain *chain, size_t threads, sb_sink *next, atomic_bool *done,
                      sb_error *err);
// Runs blocks from the source until it gives another event, or *done is set, which counts as the
// end. The source's own error goes to `source_err`. It can be called again, to go on.
bool sb_crew_run(sb_crew *crew, sb_source *source, sb_event *event, sb_error *source_err,
                 sb_error *err);
// Tells each stage that the segment has ended.
bool sb_crew_finish(sb_crew *crew, sb_error *err);
// Takes a stage's counts of overflow so far.
void sb_crew_collect(sb_crew *crew, const sb_stage *stage, uint64_t *totals);

#endif
