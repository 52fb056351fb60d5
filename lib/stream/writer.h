// Writes the stream format.
#ifndef SB_STREAM_WRITER_H
#define SB_STREAM_WRITER_H

#include "base/output.h"
#include "stream/flow.h"
#include "stream/frame.h"

// Frames have at most `frame_steps` steps; 0 chooses the usual size.
sb_sink *sb_writer_open(sb_pool *pool, sb_output *output, size_t frame_steps, sb_part part,
                        sb_error *err);

#endif
