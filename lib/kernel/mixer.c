#include "kernel/mixer.h"

#include <stdint.h>

static void multiply(float *re, float *im, const float *in, size_t n, bool is_complex,
                     const float *phasor) {
    float a = is_complex ? in[2 * n] : in[n], b = is_complex ? in[2 * n + 1] : 0;
    *re = a * phasor[0] - b * phasor[1];
    *im = a * phasor[1] + b * phasor[0];
}

static void rotate(float *out, const float *in, bool is_complex, const float *phasors, size_t steps,
                   size_t signals) {
    for (size_t i = 0; i < steps; i++)
        for (size_t n = i * signals; n < (i + 1) * signals; n++)
            multiply(&out[2 * n], &out[2 * n + 1], in, n, is_complex, phasors + 2 * i);
}

static void split(float *re, float *im, sb_mixer_input in, const sb_phasor_run *run, size_t steps) {
    for (size_t i = 0, n = 0; i < steps; i++) {
        float sample[2] = {0}, phasor[2];
        for (int part = 0; part <= in.is_complex; part++, n++)
            sample[part] =
                in.is_int8 ? ((const int8_t *)in.samples)[n] : ((const float *)in.samples)[n];
        phasor[0] = run->re * run->cosines[i] - run->im * run->sines[i];
        phasor[1] = run->re * run->sines[i] + run->im * run->cosines[i];
        multiply(&re[i], &im[i], sample, 0, true, phasor);
    }
}

const sb_mixer_kernels sb_mixer_generic = {rotate, split};
