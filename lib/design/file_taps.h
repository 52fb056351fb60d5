// Taps that the user brought.
#ifndef SB_DESIGN_FILE_TAPS_H
#define SB_DESIGN_FILE_TAPS_H

#include "design/taps.h"

// The file's taps as written or, with `bits`, as codes; --normalize makes their sum `gain`.
bool sb_take_file_taps(const sb_filter_options *options, int bits, double gain, sb_taps *taps,
                       sb_pool *pool, const sb_log *log, sb_error *err);

#endif
