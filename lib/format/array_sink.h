// Writes samples end to end, between a format's head and its tail.
#ifndef SB_FORMAT_ARRAY_SINK_H
#define SB_FORMAT_ARRAY_SINK_H

#include "format/encoder.h"
#include "format/spool.h"

typedef struct sb_array_sink sb_array_sink;

typedef struct {
    size_t size; // of the format's own struct, which begins with an sb_array_sink; 0 if it has none
    // Checks the header, and sets up the encoder.
    bool (*prepare)(sb_array_sink *array, sb_error *err);
    // Optional. Appends what goes before the samples. Where the output allows, it is asked again
    // once `has_ended`, for the same number of bytes.
    bool (*make_head)(sb_array_sink *array, sb_buffer *head, sb_error *err);
    // Optional. Writes what goes after them.
    bool (*write_tail)(sb_array_sink *array, sb_error *err);
    bool needs_length; // so samples for a pipe wait in a temporary file
} sb_array_format;

struct sb_array_sink {
    sb_sink sink;
    const sb_export *export;
    sb_output *output;
    sb_header header;
    sb_encoder encoder;
    const size_t *channel_order; // optional: the stream's channel for each of the file's
    int64_t first;               // the index of the first step
    int64_t steps, bytes;        // written so far
    bool has_ended, is_complete;
    // Private.
    const sb_array_format *format;
    bool prepared, started;
    sb_spool *spool;
    sb_buffer head, reordered;
};

sb_sink *sb_array_sink_open(const sb_array_format *format, const sb_export *export, sb_error *err);
// Closes a second output from a sink's `end`. Unless `complete`, it keeps its partial name.
bool sb_close_beside(sb_output *output, bool complete, sb_error *err);

#endif
