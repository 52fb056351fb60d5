// Joins streams of one rate into one, matched by time.
#ifndef SB_INSPECT_MERGE_H
#define SB_INSPECT_MERGE_H

#include "inspect/lockstep.h"

typedef enum { SB_ALONG_INPUTS, SB_ALONG_CHANNELS } sb_axis;

sb_source *sb_merge_open(sb_pool *pool, char *const *paths, size_t count, sb_axis along,
                         const sb_log *log, sb_error *err);

// The header of the joined stream, or why these cannot be joined.
bool sb_merge_headers(const sb_lockstep *walk, sb_axis along, sb_header *merged, sb_pool *pool,
                      sb_error *err);

#endif
