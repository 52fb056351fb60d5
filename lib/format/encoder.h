// From a stream's samples to the numbers of a file.
#ifndef SB_FORMAT_ENCODER_H
#define SB_FORMAT_ENCODER_H

#include "format/encoding.h"
#include "format/format.h"

// The integers that a format can store.
typedef struct {
    int widths[5];       // rising, and ending in 0
    bool keeps_integers; // a stream of integers stays one, where that changes no value
} sb_storage;

// Starts as {0}. Writes whole bytes, little-endian.
typedef struct {
    sb_encoding encoding;
    bool copies_codes; // whatever they are worth in the file
    // Private.
    uint64_t numbers, saturated;
    double peak; // in steps
    sb_buffer bytes;
} sb_encoder;

// Chooses signed fractions as --bits, --codes and the stream ask, or else float32.
bool sb_encoder_choose(sb_encoder *encoder, const sb_storage *storage, const sb_export *export,
                       const sb_header *header, sb_error *err);
// Rounds to nearest and saturates. The result is valid until the next call; NULL on error.
const void *sb_encode(sb_encoder *encoder, const sb_header *header, const void *samples,
                      size_t count, sb_error *err);
// Says what the rounding cost, if that was much.
void sb_encoder_report(const sb_encoder *encoder, const sb_log *log);
// Has the pool free an encoder that lives at least as long as it does.
bool sb_own_encoder(sb_pool *pool, sb_encoder *encoder, sb_error *err);

#endif
