// The synthesis filter g that undoes an oversampled filterbank's filter h. With both centred alike,
// a signal comes back whole if, for each branch c < hop and every l,
//     sum over n = c modulo hop of g[n] * h[n - l*period] = 1 if l = 0, and else 0.
// For a decimation p/q and size N, the hop is p and the period is q*N.
#ifndef SB_DESIGN_DUAL_H
#define SB_DESIGN_DUAL_H

#include "design/taps.h"

typedef struct {
    size_t length;          // longer than h by an even number
    size_t depth;           // the most taps in a branch
    const double *branches; // g[c + t*hop] is branches[c*depth + t]
    double snr;             // dB, of white noise that goes through both filters
} sb_dual;

// The hop is below the period. Where no g of a sensible length is good, `snr` says so.
bool sb_design_dual(const sb_taps *taps, size_t hop, size_t period, sb_dual *dual, sb_pool *pool,
                    sb_error *err);

#endif
