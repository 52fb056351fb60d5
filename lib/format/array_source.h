// Reads samples that lie end to end, as they do in most formats once the header is past.
#ifndef SB_FORMAT_ARRAY_SOURCE_H
#define SB_FORMAT_ARRAY_SOURCE_H

#include "format/encoding.h"
#include "format/format.h"

#define SB_UNKNOWN_STEPS INT64_MAX // the samples go on to the end of the input

// For a file whose order is not [step][input][channel]: it is made of tiles of so many steps, in
// which neighbouring steps, inputs and channels are so many samples apart.
typedef struct {
    size_t steps;
    size_t step, input, channel;
} sb_tiling;

// A format fills in `source.header` and what else it needs, then calls sb_array_start.
typedef struct sb_array_source sb_array_source;
struct sb_array_source {
    sb_source source;
    const sb_import *import;
    sb_encoding encoding;
    sb_tiling tiling;  // optional
    int64_t next;      // the index of the next step
    int64_t remaining; // steps in this run
    bool may_end_early;
    int64_t trailer_bytes; // that may follow the samples without remark
    // Optional. Called when a run is over. It starts another and gives SB_GOT_BLOCK, or
    // SB_GOT_HEADER if it is a new segment.
    sb_event (*next_run)(sb_array_source *array, sb_error *err);
    sb_error failure;       // if it has a fault, this follows the last step
    bool announced;         // whether the first header has been given
    int64_t origin, total;  // the position and the steps that it started with
    sb_buffer bytes, tiles; // room for numbers before and after decoding
};

// `size` is that of the format's own struct, which begins with an sb_array_source.
void *sb_array_source_new(const sb_import *import, size_t size, sb_error *err);
// The samples start at the input's position. Gives the header their type, and bands if it has none.
sb_source *sb_array_start(sb_array_source *array, sb_error *err);
// The bits that one step takes in the file.
int64_t sb_array_step_bits(const sb_array_source *array);

// The failure of an input that ends too soon, after so many good steps.
bool sb_cut_short(const sb_input *input, int64_t steps, sb_error *err);
// The failure of a number that is too large for --bits.
bool sb_does_not_fit(const sb_input *input, int64_t step, int bits, sb_error *err);
// The failure of a file that is marked as what a failed pipeline left.
bool sb_left_incomplete(const sb_input *input, sb_error *err);
// Takes exactly `size` bytes of a header.
bool sb_read_head(sb_input *input, void *bytes, size_t size, sb_error *err);
bool sb_skip_head(sb_input *input, int64_t size, sb_error *err);

#endif
