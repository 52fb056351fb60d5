// Runs one part of a job, so that the parts joined equal the whole.
#ifndef SB_RUN_PART_H
#define SB_RUN_PART_H

#include "run/crew.h"
#include "run/gate.h"
#include "stream/frame.h"

// The source has just given its first header, and the crew writes to the gate.
bool sb_run_part(sb_crew *crew, const sb_chain *chain, sb_source *source, sb_part part,
                 sb_gate *gate, const atomic_bool *done, sb_error *err);

#endif
