// Bytes from a file, a pipe or memory. Short reads and interrupted calls are dealt with here.
#ifndef SB_BASE_INPUT_H
#define SB_BASE_INPUT_H

#include "base/memory.h"

#include <stdint.h>

// How long a source may sit on data while it waits for more.
enum { SB_LIVE_MILLISECONDS = 30 };

typedef struct {
    const char *name; // for messages
    const char *path; // NULL for standard input and memory
    int64_t position; // of the next byte
    int64_t size;     // of a seekable input; else -1
    bool ended;       // a read has met the end, though peeked bytes may remain
    // Private.
    int descriptor;
    bool owns_descriptor;
    int64_t origin;
    sb_buffer ahead;
    size_t taken;
} sb_input;

// A path of NULL or "-" is standard input. The pool closes it.
sb_input *sb_input_open(sb_pool *pool, const char *path, sb_error *err);
sb_input *sb_input_from_memory(sb_pool *pool, const void *bytes, size_t size, sb_error *err);

// These wait for `size` bytes, so *got < size means the end of the input.
bool sb_input_read(sb_input *in, void *bytes, size_t size, size_t *got, sb_error *err);
// Looks without taking. The bytes are valid until the next call; NULL on error.
const uint8_t *sb_input_peek(sb_input *in, size_t size, size_t *got, sb_error *err);
bool sb_input_skip(sb_input *in, int64_t size, int64_t *got, sb_error *err);
// Appends to a buffer that grows as bytes arrive, so a size that a header merely claims is safe.
bool sb_input_append(sb_input *in, sb_buffer *to, size_t size, size_t *got, sb_error *err);

// For live input: waits for one whole unit, then takes more units, up to `size` bytes, for at most
// SB_LIVE_MILLISECONDS. *got is a multiple of the unit, except at the end of the input.
bool sb_input_read_live(sb_input *in, void *bytes, size_t size, size_t unit, size_t *got,
                        sb_error *err);
// Whether a byte, or the end, is there within this time.
bool sb_input_ready(sb_input *in, int milliseconds);
// The same for `size` bytes to peek at. An error counts as there, and is met by the next read.
bool sb_input_holds(sb_input *in, size_t size, int milliseconds);
// Only when size >= 0.
bool sb_input_seek(sb_input *in, int64_t position, sb_error *err);

#endif
