// The prefilter of a critically sampled filterbank:
// u[m*N + r] = sum over t of h[t*N + N-1-r] * x[(m-t)*N + r]
#ifndef SB_STAGE_PFS_H
#define SB_STAGE_PFS_H

#include "stage/prototype.h"

bool sb_add_pfs(sb_chain *chain, const sb_bank_options *options, sb_error *err);

// What any form of the prefilter needs: its taps, a whole number for each branch; and its geometry,
// tile and the hint that gives `fft` the size, once the output's type is set.
const sb_taps *sb_pfs_taps(sb_chain *chain, const sb_bank_options *options, int coeff_bits,
                           sb_error *err);
bool sb_pfs_shape(sb_stage *stage, size_t size, size_t length, sb_error *err);

#endif
