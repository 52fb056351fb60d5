// Progress of a long job, on a terminal.
#ifndef SB_CLI_PROGRESS_H
#define SB_CLI_PROGRESS_H

#include "stream/flow.h"

// Returns a source like this one that also shows how far it has come, or the same one when there is
// no terminal or nothing to measure against.
sb_source *sb_show_progress(sb_source *source, const sb_log *log, sb_pool *pool, sb_error *err);
// Wipes the line, before anything else is printed.
void sb_clear_progress(void);

#endif
