// Bytes to standard output or a named file. A regular file is replaced only on success.
#ifndef SB_BASE_OUTPUT_H
#define SB_BASE_OUTPUT_H

#include "base/memory.h"

#include <stdint.h>

typedef struct {
    const char *name; // for messages
    const char *path; // NULL for standard output
    int64_t position; // bytes written
    bool is_terminal;
    bool can_patch;
    // Private.
    int descriptor;
    bool owns_descriptor;
    const char *target, *partial;
    sb_buffer waiting;
} sb_output;

// A path of NULL or "-" is standard output. Freeing the pool without sb_output_close removes what
// was written to a regular file. Refuses a file that is being read.
sb_output *sb_output_open(sb_pool *pool, const char *path, sb_error *err);
// For a log that is read as it grows: adds to the file in place, and needs no sb_output_close.
sb_output *sb_output_open_live(sb_pool *pool, const char *path, sb_error *err);
// Refuses a terminal; `what` is "a sample stream", say.
bool sb_output_check_binary(const sb_output *out, const char *what, sb_error *err);

// Small writes are gathered. A closed pipe fails with SB_READER_GONE.
bool sb_output_write(sb_output *out, const void *bytes, size_t size, sb_error *err);
bool sb_output_printf(sb_output *out, sb_error *err, const char *format, ...) SB_PRINTF(3);
bool sb_output_flush(sb_output *out, sb_error *err);
// Overwrites earlier bytes, such as a length in a header. Only when can_patch.
bool sb_output_patch(sb_output *out, int64_t position, const void *bytes, size_t size,
                     sb_error *err);

// With `succeeded`, puts the file in place. Without, leaves any old file alone, adds to the message
// already in `err` where the partial output is, and returns false.
bool sb_output_close(sb_output *out, bool succeeded, sb_error *err);

#endif
