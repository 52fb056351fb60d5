// A temporary file, for what a pipe cannot do: going back, and knowing its own length.
#ifndef SB_FORMAT_SPOOL_H
#define SB_FORMAT_SPOOL_H

#include "base/input.h"
#include "base/output.h"

typedef struct sb_spool sb_spool;

// It is made in TMPDIR and has no name, so that nothing is left however the program ends.
sb_spool *sb_spool_open(sb_pool *pool, sb_error *err);
bool sb_spool_write(sb_spool *spool, const void *bytes, size_t size, sb_error *err);
// Copies out all that was written.
bool sb_spool_send(sb_spool *spool, sb_output *output, sb_error *err);

// The input itself if it is seekable; otherwise a seekable copy of the rest of it.
sb_input *sb_make_seekable(sb_pool *pool, sb_input *input, sb_error *err);

#endif
