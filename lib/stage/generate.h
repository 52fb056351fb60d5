// Adds test signals to a stream, or fills blank blocks with them.
#ifndef SB_STAGE_GENERATE_H
#define SB_STAGE_GENERATE_H

#include "stage/quantizer.h"
#include "stage/signal.h"

typedef struct {
    const sb_signal *signals;
    size_t count;
    int64_t seed;
    sb_code_options code; // no bits: the output is float
} sb_generate_options;

// Reads voltages of any type, or the blocks of stage/blank.h.
bool sb_add_generate(sb_chain *chain, const sb_generate_options *options, sb_error *err);

#endif
