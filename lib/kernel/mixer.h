// Samples times phasors. Samples are real or complex; phasors are complex, one for each step.
#ifndef SB_KERNEL_MIXER_H
#define SB_KERNEL_MIXER_H

#include "kernel/cpu.h"

#include <stddef.h>

// Phasor i is (re + j im) * (cosines[i] + j sines[i]).
typedef struct {
    const float *cosines, *sines;
    float re, im;
} sb_phasor_run;

typedef struct {
    const void *samples; // floats, or 8-bit codes
    bool is_complex, is_int8;
} sb_mixer_input;

typedef struct {
    // Each step has `signals` samples, and the products are complex.
    void (*rotate)(float *out, const float *in, bool is_complex, const float *phasors, size_t steps,
                   size_t signals);
    // The same for one signal, with the two parts of the products kept apart.
    void (*split)(float *re, float *im, sb_mixer_input in, const sb_phasor_run *phasors,
                  size_t steps);
} sb_mixer_kernels;

SB_DECLARE_KERNELS(sb_mixer_kernels, sb_mixer);

#endif
