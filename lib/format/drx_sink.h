// Writes spectra as DRX frames, whose state is worked out from the stream's header.
#ifndef SB_FORMAT_DRX_SINK_H
#define SB_FORMAT_DRX_SINK_H

#include "format/packer.h"
#include "stream/stage.h"

// Puts a tag and the enable bit in the stream's header, where the sink finds them. So they can
// change from one segment to the next like the rest of the state. NULL leaves the tag as it is.
bool sb_add_drx_state(sb_chain *chain, const char *tag, bool enabled, sb_error *err);

// `step` is the value of a voltage code. With 0 it is the usual one, and integers keep their codes.
sb_sink *sb_drx_sink_open(sb_pool *pool, sb_outlet *outlet, double step, const sb_log *log,
                          sb_error *err);

#endif
