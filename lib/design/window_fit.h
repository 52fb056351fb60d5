// Fitting a windowed sinc to band edges. Its response depends only on length times frequency, so
// the search runs on a short model, and takes the same time for any length.
#ifndef SB_DESIGN_WINDOW_FIT_H
#define SB_DESIGN_WINDOW_FIT_H

#include "design/spec.h"
#include "design/window.h"

// Chooses whatever the specification leaves open of the window's level and the cutoff.
bool sb_fit_sinc(const sb_spec *spec, size_t length, sb_sinc *sinc, sb_error *err);

// The figures of a long filter, from a model that is short enough to measure.
bool sb_predict_sinc(const sb_sinc *sinc, size_t length, const sb_lowpass *bands,
                     sb_filter_figures *figures, sb_error *err);

#endif
