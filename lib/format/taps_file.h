// Taps in files: decimal text, .npy arrays, memory images, and the firmware's sets of .mem files.
// See subband-vectors(5).
#ifndef SB_FORMAT_TAPS_FILE_H
#define SB_FORMAT_TAPS_FILE_H

#include "base/output.h"
#include "design/taps.h"
#include "format/text_form.h"

// Tells the form by the content, then by the name; one file of a .mem set stands for the whole set.
// Text or .npy gives `values` as written, and `bits` 0. A memory image also gives `codes`, with
// `step` 1 and `bits` the width at which the words were taken as two's complement. Most images do
// not state one, so an 18-bit word of five digits comes as a positive number of 20 bits.
bool sb_read_taps(sb_pool *pool, const char *path, sb_taps *taps, sb_error *err);

// Writes the codes of quantised taps, and the values of others, which only text, CSV and C hold.
bool sb_write_taps(const sb_taps *taps, sb_text_form form, sb_output *output, sb_error *err);

// Writes PREFIX_{lanes}wb_{i}.mem for each lane and tap of a filterbank of `size` points.
bool sb_write_mem_set(const sb_taps *taps, size_t size, size_t lanes, const char *prefix,
                      sb_error *err);

#endif
