// Power, mean, peak and state counts of each lane, that is, each input and channel. Every step adds
// to a sum that its index chooses, in order, so the results do not depend on framing.
#ifndef SB_INSPECT_TALLY_H
#define SB_INSPECT_TALLY_H

#include "stream/block.h"

typedef struct {
    const sb_header *header;
    size_t lanes, states; // states is 2^bits, or 0 if they are not counted
    int64_t steps;
    // Private.
    size_t rows; // step i adds to row i % rows, so that narrow steps fill vectors
    double *sums, *squares, *peaks; // [row][number]
    int64_t *flagged, *skipped;     // [lane]
    int64_t *counts;                // [lane][state]
} sb_tally;

// All but `flagged` are of the samples that were not skipped, and NaN if there were none.
typedef struct {
    int64_t used;
    double power, dc[2], peak;
    double flagged;        // share
    const int64_t *counts; // from the lowest code; both parts of a complex sample count
} sb_lane_tally;

bool sb_tally_start(sb_tally *tally, const sb_header *header, bool counts_states, sb_pool *pool,
                    sb_error *err);
// `mask` is NULL, or the block's sb_block_mask. Flagged samples are skipped, unless they are only
// saturated; the mask is changed to show just the skipped ones.
void sb_tally_add(sb_tally *tally, const sb_block *block, uint8_t *mask);
sb_lane_tally sb_tally_lane(const sb_tally *tally, size_t lane);
void sb_tally_clear(sb_tally *tally);

#endif
