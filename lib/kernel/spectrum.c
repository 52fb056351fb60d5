#include "kernel/spectrum.h"

#include <math.h>

static void precise_twiddle(size_t k, size_t size, double *re, double *im) {
    size_t quarters = 4 * (k % size) / size;
    double angle = M_PI_2 * (double)(4 * (k % size) - quarters * size) / (double)size;
    double c = cos(angle), s = sin(angle);
    *re = (double[]){c, -s, -c, s}[quarters];
    *im = (double[]){-s, -c, s, c}[quarters];
}

void sb_twiddle(size_t k, size_t size, float *re, float *im) {
    double c, s;
    precise_twiddle(k, size, &c, &s);
    *re = (float)c;
    *im = (float)s;
}

// (1 - j exp(-j*pi*k/half)) / 2
const float *sb_unpack_factors(size_t half, sb_pool *pool, sb_error *err) {
    float *factors = sb_alloc(pool, half + 1, 2 * sizeof *factors, err);
    for (size_t k = 0; factors && k <= half; k++) {
        double re, im;
        precise_twiddle(k, 2 * half, &re, &im);
        factors[2 * k] = (float)((1 + im) / 2);
        factors[2 * k + 1] = (float)(-re / 2);
    }
    return factors;
}

static void separate(const float *z, size_t size, size_t first, size_t end, float *a, float *b) {
    for (size_t k = first; k < end; k++) {
        const float *p = z + 2 * k, *q = k ? z + 2 * (size - k) : z;
        a[2 * k] = (p[0] + q[0]) / 2;
        a[2 * k + 1] = (p[1] - q[1]) / 2;
        b[2 * k] = (p[1] + q[1]) / 2;
        b[2 * k + 1] = (q[0] - p[0]) / 2;
    }
}

static void unpack(const float *z, size_t size, const float *factors, size_t first, size_t end,
                   float *x) {
    for (size_t k = first; k < end; k++) {
        const float *p = k < size ? z + 2 * k : z, *q = k ? z + 2 * (size - k) : z,
                    *f = factors + 2 * k;
        float re = p[0] - q[0], im = p[1] + q[1];
        x[2 * k] = q[0] + (f[0] * re - f[1] * im);
        x[2 * k + 1] = (f[0] * im + f[1] * re) - q[1];
    }
}

static void multiply(float *x, const float *factors, size_t count) {
    for (size_t k = 0; k < 2 * count; k += 2) {
        float re = x[k], im = x[k + 1];
        x[k] = re * factors[k] - im * factors[k + 1];
        x[k + 1] = im * factors[k] + re * factors[k + 1];
    }
}

const sb_spectrum_kernels sb_spectrum_generic = {separate, unpack, multiply};
