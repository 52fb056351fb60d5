// Several stream files as one source. Each starts a segment, whose header says which file it is.
#ifndef SB_PLOT_OVERLAY_H
#define SB_PLOT_OVERLAY_H

#include "stream/flow.h"

sb_source *sb_overlay_open(sb_source *const *files, size_t count, sb_pool *pool, sb_error *err);
// The position and name of a segment's file; 0 and NULL if it came through no overlay.
size_t sb_overlay_file(const sb_header *header);
const char *sb_overlay_path(const sb_header *header);

#endif
