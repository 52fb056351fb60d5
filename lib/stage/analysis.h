// What an oversampled `ospfb` leaves in the header, so that `synth` can undo it. None of it depends
// on which channels the stream still has, or on their order. See subband-synth(1).
#ifndef SB_STAGE_ANALYSIS_H
#define SB_STAGE_ANALYSIS_H

#include "stage/ospfb.h"

typedef struct {
    size_t size, length;
    sb_ratio decimation, shift, spacing;
    int64_t phase;
    bool from_real;
    const sb_band_run *bands; // of the input; their `channel` is not set
    size_t band_runs;
    const char *recipe; // NULL for taps from a file
    double checksum;
} sb_analysis;

// Also keeps the hints of the filterbank's input, under longer names.
bool sb_record_analysis(sb_header *out, const sb_ospfb_plan *plan, sb_pool *pool, sb_error *err);
// Fails with the reason if the stream cannot be undone.
bool sb_read_analysis(const sb_header *in, sb_analysis *analysis, sb_pool *pool, sb_error *err);
// Gives `out` the hints that the input of the filterbank behind `channels` had.
bool sb_restore_hints(const sb_header *channels, sb_header *out, sb_pool *pool, sb_error *err);

#endif
