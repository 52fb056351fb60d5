// One filter of a given length, made by the specification's method, rounded and measured.
#ifndef SB_DESIGN_DESIGN_H
#define SB_DESIGN_DESIGN_H

#include "design/spec.h"
#include "design/window.h"

typedef struct {
    sb_taps taps; // of unit gain
    sb_sinc sinc; // its window is unset for Remez
    sb_lowpass bands;
    sb_filter_figures figures;
    bool predicted; // the figures are those of a shorter model, before rounding
} sb_design;

bool sb_design_filter(const sb_spec *spec, size_t length, sb_design *design, sb_pool *pool,
                      sb_error *err);
// The sb_margin that such a filter would have.
bool sb_try_length(const sb_spec *spec, size_t length, double *margin, sb_error *err);

#endif
