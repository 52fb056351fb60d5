#include "kernel/mixer.h"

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

static void split(float *re, float *im, const float *in, bool is_complex, const float *phasors,
                  size_t steps) {
    for (size_t i = 0; i < steps; i++)
        multiply(&re[i], &im[i], in, i, is_complex, phasors + 2 * i);
}

const sb_mixer_kernels sb_mixer_generic = {rotate, split};
