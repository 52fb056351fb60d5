// How a file stores its numbers, and their way into a stream's samples.
#ifndef SB_FORMAT_ENCODING_H
#define SB_FORMAT_ENCODING_H

#include "stream/header.h"

// An unsigned number is its code plus 2^(bits - 1).
typedef enum { SB_FLOATING, SB_SIGNED, SB_UNSIGNED } sb_number_kind;

typedef struct {
    sb_number_kind kind;
    int width;         // bits stored: 1, 2, 4, 8, 16, 24, 32 or 64
    int bits;          // how many of those, from the lowest, an integer uses
    bool big_endian;   // below a byte: the first number has the highest bits
    double step, bias; // an integer's value is step * (code + bias)
} sb_encoding;

#define SB_FLOAT32 ((sb_encoding){.kind = SB_FLOATING, .width = 32, .bits = 32})

// Integers that are fractions of full scale, and integers that stand as they are.
sb_encoding sb_fractions(sb_number_kind kind, int width);
sb_encoding sb_whole_numbers(sb_number_kind kind, int width);
// Has fractions use only their lowest bits, as --bits asks. 0 changes nothing.
bool sb_narrow_encoding(sb_encoding *encoding, int64_t bits, sb_error *err);
// NumPy's spelling of a type, such as "<i2" or "c8".
bool sb_parse_dtype(const char *text, sb_encoding *encoding, bool *is_complex, sb_error *err);
// "16-bit signed integers"
sb_text sb_encoding_text(const sb_encoding *encoding);

// Gives the header the type that holds these numbers.
void sb_header_set_encoding(sb_header *header, const sb_encoding *encoding);
// Whether the stored bytes are that header's samples already.
bool sb_is_native(const sb_encoding *encoding, const sb_header *header);
// Returns how many numbers it decoded: fewer than `count` if the next does not fit its bits.
size_t sb_decode(const sb_encoding *encoding, const sb_header *header, const uint8_t *bytes,
                 size_t count, void *samples);
// One number as it stands in the file, with no step or bias.
double sb_stored_number(const sb_encoding *encoding, const uint8_t *bytes);

// Copies `count` items of `size` bytes between arrays whose items are so many bytes apart.
void sb_copy_strided(void *to, size_t to_stride, const void *from, size_t from_stride, size_t count,
                     size_t size);

#endif
