// The plain DFT of index-aligned blocks, its inverse, and the parting of paired spectra.
#ifndef SB_STAGE_FFT_H
#define SB_STAGE_FFT_H

#include "stage/transform.h"
#include "stream/stage.h"

typedef struct {
    int64_t size; // 0 takes it from the header
    bool pair, nyquist;
    bool pair_if_real; // complex input is then no error
    sb_order order;
} sb_fft_options;

bool sb_add_fft(sb_chain *chain, const sb_fft_options *options, sb_error *err);
bool sb_add_inverse_fft(sb_chain *chain, const sb_fft_options *options, sb_error *err);
bool sb_add_separate(sb_chain *chain, bool nyquist, sb_error *err);

// What any form of these needs: the output's shape, bands and geometry, and the way of its flags.
// Call them once the output's type is set.
bool sb_fft_shape(sb_stage *stage, const sb_fft_options *options, sb_transform_shape *shape,
                  sb_error *err);
bool sb_separate_shape(sb_stage *stage, bool nyquist, sb_error *err);
// Whether the stream is a paired spectrum. If not, notes that it is passed on, or fails if it is no
// spectrum at all.
bool sb_needs_separating(const sb_chain *chain, bool *needed, sb_error *err);

#endif
