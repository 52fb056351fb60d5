#include "kernel/power.h"

static void sum_rows(sb_row_sum shape, const float *in, float *out) {
    size_t parts = sb_term_floats(shape.term), stride = shape.columns * parts;
    for (size_t group = 0; group < shape.groups; group++, in += shape.rows * stride) {
        for (size_t column = 0; column < shape.columns; column++) {
            float sum = 0;
            for (size_t row = 0; row < shape.rows; row++) {
                const float *x = in + row * stride + column * parts;
                sum += shape.term == SB_TERM_VALUE    ? x[0]
                       : shape.term == SB_TERM_SQUARE ? x[0] * x[0]
                                                      : x[0] * x[0] + x[1] * x[1];
            }
            *out++ = sum / shape.divisor;
        }
    }
}

static void accumulate(double *totals, const float *sums, size_t count) {
    for (size_t n = 0; n < count; n++)
        totals[n] += sums[n];
}

static void stokes(const float *in, size_t steps, size_t channels, float *out) {
    for (size_t step = 0; step < steps; step++, in += 4 * channels, out += 4 * channels) {
        for (size_t c = 0; c < channels; c++) {
            const float *x = in + 2 * c, *y = x + 2 * channels;
            float xx = x[0] * x[0] + x[1] * x[1], yy = y[0] * y[0] + y[1] * y[1];
            out[c] = xx + yy;
            out[channels + c] = xx - yy;
            out[2 * channels + c] = 2 * (x[0] * y[0] + x[1] * y[1]);
            out[3 * channels + c] = 2 * (x[0] * y[1] - x[1] * y[0]);
        }
    }
}

static void cross(const float *in, size_t steps, size_t inputs, size_t channels, float *out) {
    size_t width = 2 * channels;
    for (size_t step = 0; step < steps; step++, in += inputs * width) {
        for (size_t i = 0; i < inputs; i++) {
            for (size_t j = i; j < inputs; j++, out += width) {
                const float *x = in + i * width, *y = in + j * width;
                for (size_t n = 0; n < width; n += 2) {
                    out[n] = x[n] * y[n] + x[n + 1] * y[n + 1];
                    out[n + 1] = x[n + 1] * y[n] - x[n] * y[n + 1];
                }
            }
        }
    }
}

const sb_power_kernels sb_power_generic = {sum_rows, accumulate, stokes, cross};
