// Shared by the parts of `detect`. A short group is summed by one stage. A long one is cut into
// tiles that are fixed by their indices: one stage sums each tile into a record, on any thread, and
// a second adds up the records in order.
#ifndef SB_STAGE_DETECT_PRIVATE_H
#define SB_STAGE_DETECT_PRIVATE_H

#include "kernel/power.h"
#include "stage/detect.h"

typedef struct {
    sb_detect_options options;
    sb_header in, out;     // of the whole detection
    size_t lanes, numbers; // in a step of the output
    const sb_power_kernels *kernels;
    int64_t tiles; // in a group
} sb_detector;

// A record is this, then sums[numbers] (float, or sb_wide in integer mode), uint32_t
// left_out[lanes], and uint8_t reasons[lanes].
typedef struct {
    _Alignas(sb_wide) int64_t first;
    int64_t end; // of the tile's steps that lie within the stream
    uint32_t steps;
    bool has_flags; // else `left_out` and `reasons` are not set
} sb_tile_record;

// Where a record's arrays start, and its size.
typedef struct {
    size_t sums, left_out, reasons, bytes;
} sb_record_layout;

sb_record_layout sb_detect_record_layout(const sb_detector *detector);

// These add the three stages.
bool sb_add_group_sums(sb_chain *chain, const sb_detector *detector, sb_error *err);
bool sb_add_tile_sums(sb_chain *chain, const sb_detector *detector, sb_geometry geometry,
                      sb_error *err);
bool sb_add_tile_totals(sb_chain *chain, const sb_detector *detector, sb_error *err);

// Sums exact products of integer codes. `mask` is [step][lane], nonzero where left out, or NULL.
// `room` has space for all the codes.
void sb_sum_code_products(const sb_detector *detector, const void *samples, size_t steps,
                          const uint8_t *mask, int64_t *room, sb_wide *sums);

#endif
