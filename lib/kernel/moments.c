#include "kernel/moments.h"

static void add(const float *x, size_t count, bool paired, double *sums, double *squares,
                double *peaks) {
    for (size_t i = 0; i < count; i++) {
        double square = (double)x[i] * x[i];
        double power = paired ? square + (double)x[i ^ 1] * x[i ^ 1] : square;
        sums[i] += x[i];
        squares[i] += square;
        peaks[i] = power > peaks[i] ? power : peaks[i];
    }
}

const sb_moments_kernels sb_moments_generic = {add};
