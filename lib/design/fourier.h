// A power-of-two transform in double precision. FFTW's single precision ends at 140 dB, and its
// results depend on the machine.
#ifndef SB_DESIGN_FOURIER_H
#define SB_DESIGN_FOURIER_H

#include "base/memory.h"

typedef struct {
    double re, im;
} sb_phasor;

static inline sb_phasor sb_phasor_product(sb_phasor a, sb_phasor b) {
    return (sb_phasor){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

typedef struct {
    size_t size;
    sb_phasor *data, *twiddles;
} sb_fourier;

// The size is the first power of two from `least_size`, and at least 2.
bool sb_fourier_init(sb_fourier *fourier, size_t least_size, sb_pool *pool, sb_error *err);
// Replaces the data by their forward DFT.
void sb_fourier_run(const sb_fourier *fourier);

// Adds to `taps` the symmetric ones whose amplitude at j / size cycles per sample is amplitude[j],
// for j = 0..size/2. The length is at most the size.
void sb_add_symmetric_taps(const sb_fourier *fourier, const double *amplitude, double *taps,
                           size_t length);

#endif
