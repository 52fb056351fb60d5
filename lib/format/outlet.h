// Where a packer's frames go: to a file, or as datagrams at the pace of the stream.
#ifndef SB_FORMAT_OUTLET_H
#define SB_FORMAT_OUTLET_H

#include "base/output.h"
#include "base/ratio.h"

typedef enum { SB_SEQUENCE_UNSET, SB_SEQUENCE_NONE, SB_SEQUENCE_32, SB_SEQUENCE_64 } sb_sequence;

// What was not given is 0, or has no value.
typedef struct {
    const char *udp; // HOST:PORT, or several with commas between, which the threads take in turn
    sb_sequence sequence;
    sb_ratio speed; // times real time
} sb_outlet_options;

typedef struct {
    size_t destinations; // 1 for a file
    // Private.
    sb_output *output;
    struct sb_sender **senders;
    size_t sequence_bytes;
    double speed, due, earliest;
} sb_outlet;

// Writes to the output, or with options->udp sends instead.
sb_outlet *sb_outlet_open(sb_pool *pool, sb_output *output, const sb_outlet_options *options,
                          sb_error *err);
// Refuses frames that cannot be sent, and destinations that would get none.
bool sb_outlet_check(const sb_outlet *outlet, size_t threads, size_t frame_bytes, sb_error *err);
// Waits until it is time to send the next so many seconds of data.
bool sb_outlet_pace(sb_outlet *outlet, double seconds, sb_error *err);
bool sb_outlet_write(sb_outlet *outlet, size_t thread, const void *frame, size_t size,
                     sb_error *err);
bool sb_outlet_flush(sb_outlet *outlet, sb_error *err);

#endif
