// Arithmetic on spectra. Arrays hold complex numbers as re, im.
#ifndef SB_KERNEL_SPECTRUM_H
#define SB_KERNEL_SPECTRUM_H

#include "base/memory.h"
#include "kernel/cpu.h"

// In the first two, p = z[k] and q = conj z[(size - k) mod size], for first <= k < end.
typedef struct {
    // a[k] = (p + q) / 2 and b[k] = (p - q) / 2j
    void (*separate)(const float *z, size_t size, size_t first, size_t end, float *a, float *b);
    // x[k] = q + factors[k] * (p - q), where k may reach `size`, and factors[size - k] is conj
    // factors[k]. It is fast only for a whole spectrum.
    void (*unpack)(const float *z, size_t size, const float *factors, size_t first, size_t end,
                   float *x);
    // x[k] *= factors[k]
    void (*multiply)(float *x, const float *factors, size_t count);
} sb_spectrum_kernels;

SB_DECLARE_KERNELS(sb_spectrum_kernels, sb_spectrum);

// exp(-2j*pi*k/size), exact at the quarter turns.
void sb_twiddle(size_t k, size_t size, float *re, float *im);
// With these factors, `unpack` takes the transform of z[n] = x[2n] + j x[2n+1], of `half` points,
// to bins 0 to `half` of the real signal x.
const float *sb_unpack_factors(size_t half, sb_pool *pool, sb_error *err);

#endif
