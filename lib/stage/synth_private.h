// The parts of `synth`. One stage transforms each step into a block of `size` samples, and the next
// weighs the blocks and adds them up. Apart, they transform no step twice where windows overlap.
#ifndef SB_STAGE_SYNTH_PRIVATE_H
#define SB_STAGE_SYNTH_PRIVATE_H

#include "design/dual.h"
#include "stage/analysis.h"
#include "stage/synth.h"

// Which bands the channels make.
typedef struct {
    bool is_whole; // the input of the analysis comes back; else one band, from a run of channels
    bool is_real;
    size_t size;          // of the transform
    size_t groups, count; // output channels, and the neighbouring input channels that make each
    sb_band *bands;       // of each group, with bin 0 at 0 Hz
    int64_t *bins;        // each channel's frequency in that band, in channel spacings
    float *weights;       // of each bin modulo the size; NULL means 1
    sb_ratio shift;       // the frequency that bin 0 is moved to at the end
} sb_synth_layout;

bool sb_lay_out_synth(const sb_chain *chain, const sb_analysis *analysis, size_t size,
                      sb_synth_layout *layout, sb_error *err);

typedef struct {
    sb_synth_layout layout;
    sb_dual dual;
    sb_geometry geometry;
    size_t period; // outputs this far apart have the same taps, and the same place in their blocks
    size_t hop;    // steps between their windows
    // Output i is made of sample (i - origin) mod size of each block.
    int64_t origin;
    // Blocks are [input][group][size] in a step. They are real, or else conjugated.
    bool real_blocks;
} sb_synth_plan;

bool sb_add_synth_blocks(sb_chain *chain, const sb_synth_plan *plan, sb_error *err);
bool sb_add_synth_sums(sb_chain *chain, const sb_synth_plan *plan, sb_error *err);

#endif
