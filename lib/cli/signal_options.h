// The options that say what `wg` puts into a stream, such as --tone F[:AMP[:DEGREES]].
#ifndef SB_CLI_SIGNAL_OPTIONS_H
#define SB_CLI_SIGNAL_OPTIONS_H

#include "cli/option.h"
#include "stage/events.h"

typedef struct {
    const sb_signal *signals;
    size_t signal_count;
    sb_events events;
    sb_aim aim;      // of the last --input
    bool aim_unused; // nothing has followed it yet
    // Private.
    sb_buffer *signal_room, *flag_room;
} sb_signal_options;

// A group over sb_signal_options.
extern const sb_option sb_signal_option_table[];

#endif
