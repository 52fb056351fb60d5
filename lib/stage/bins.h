// The bins of a transform: their order, and their place on the sky.
#ifndef SB_STAGE_BINS_H
#define SB_STAGE_BINS_H

#include "base/number.h"
#include "stream/band.h"

// The bin at a position of a whole spectrum, and the reverse.
size_t sb_bin_at(sb_order order, size_t size, size_t position);
size_t sb_position_of_bin(sb_order order, size_t size, size_t bin);
// How many bins real data give.
size_t sb_real_bins(size_t size, bool nyquist);
// The bins at the first `count` positions.
bool sb_list_bins(sb_order order, size_t size, size_t count, sb_list *bins, sb_pool *pool,
                  sb_error *err);

// Bin k of a channel stands for the baseband frequency n * rate / size, where n is the number from
// `lowest` up that equals k modulo the size.
bool sb_lowest_bin(const sb_header *in, size_t channel, size_t size, int64_t *lowest,
                   sb_error *err);

static inline int64_t sb_signed_bin(size_t bin, size_t size, int64_t lowest) {
    int64_t above = ((int64_t)bin - lowest) % (int64_t)size;
    return lowest + (above < 0 ? above + (int64_t)size : above);
}

// Gives `out`, whose rate is set, a band for each of these bins of each channel of `in`.
bool sb_label_bins(const sb_header *in, size_t size, sb_list bins, sb_header *out, sb_pool *pool,
                   sb_error *err);
// Refuses before anything of that size is made.
bool sb_check_bin_count(const sb_header *in, size_t size, size_t bins, sb_error *err);

#endif
