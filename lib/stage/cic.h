// The cascaded integrator-comb decimator, computed as the FIR filter that it equals.
#ifndef SB_STAGE_CIC_H
#define SB_STAGE_CIC_H

#include "stage/integer.h"

enum { SB_MOST_CIC_STAGES = 16 };

bool sb_add_cic(sb_chain *chain, int64_t decimation, int64_t stages, const sb_sum_options *integer,
                sb_error *err);
// Asks for a passband that undoes the droop, if the stream comes straight from a CIC.
void sb_undo_cic_droop(sb_filter_needs *needs, const sb_header *in);

#endif
