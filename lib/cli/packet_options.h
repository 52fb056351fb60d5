// The options that all packers share, and those that all unpackers do.
#ifndef SB_CLI_PACKET_OPTIONS_H
#define SB_CLI_PACKET_OPTIONS_H

#include "cli/tool.h"
#include "format/feed.h"
#include "format/outlet.h"

extern const sb_option sb_feed_option_table[];   // for an sb_feed_options
extern const sb_option sb_outlet_option_table[]; // for an sb_outlet_options

sb_option_parser sb_as_drx_tag;  // const char *, checked
sb_option_parser sb_as_drx_step; // double, positive

// The FILE operand, standard input, or --udp.
sb_feed *sb_context_feed(sb_context *context, const sb_frame_rules *rules,
                         const sb_feed_options *options, sb_error *err);
// -o, standard output, or --udp.
sb_outlet *sb_context_outlet(sb_context *context, const sb_outlet_options *options, sb_error *err);

#endif
