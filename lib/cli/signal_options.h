// Reading `wg`'s signals, such as --tone F[:AMP[:DEGREES]], and its stretches of indices.
#ifndef SB_CLI_SIGNAL_OPTIONS_H
#define SB_CLI_SIGNAL_OPTIONS_H

#include "cli/option.h"
#include "stage/signal.h"

typedef struct {
    sb_signal *items;
    size_t count;
    sb_signal next;  // holds the aim of the last --input
    bool aim_unused; // no signal has followed it yet
} sb_signal_list;

// A group over sb_signal_list.
extern const sb_option sb_signal_option_table[];

sb_option_parser sb_as_stretch; // sb_stretches, to which it adds INDEX:COUNT

#endif
