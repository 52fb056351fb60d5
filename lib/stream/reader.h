// Reads the stream format.
#ifndef SB_STREAM_READER_H
#define SB_STREAM_READER_H

#include "stream/flow.h"

// With `recover`, damage becomes a gap and a note, and a missing end is no error.
sb_source *sb_reader_open(sb_pool *pool, sb_input *input, bool recover, const sb_log *log,
                          sb_error *err);
// Whether bytes begin as a stream does.
bool sb_looks_like_stream(const uint8_t *bytes, size_t size);

#endif
