// From stored samples to the numbers that they stand for. Counts are of numbers, not steps.
#ifndef SB_STREAM_VALUES_H
#define SB_STREAM_VALUES_H

#include "stream/block.h"

void sb_to_floats(const sb_header *header, const void *samples, size_t count, float *values);
void sb_to_doubles(const sb_header *header, const void *samples, size_t count, double *values);
// For integer streams only. Stored codes must fit in header->bits. A blank loads as code 0.
void sb_load_codes(const sb_header *header, const void *samples, size_t count, int64_t *codes);
void sb_store_codes(const sb_header *header, const int64_t *codes, size_t count, void *samples);
double sb_code_value(const sb_header *header, int64_t code);
// Stores samples of value 0, or the nearest that the type has.
void sb_store_zeros(const sb_header *header, size_t count, void *samples);
// Whether the stream is integer with value = scale * code.
bool sb_has_plain_codes(const sb_header *header);
// Whether they also fit a byte, so that a kernel can convert them as it loads.
bool sb_has_plain_bytes(const sb_header *header);

// Flags each NaN and infinity in a parcel, and returns how many there were.
size_t sb_flag_nonfinite(const sb_header *header, sb_parcel *parcel);

#endif
