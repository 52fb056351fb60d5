// The exact products of integer mode.
#include "stage/detect_private.h"

#include "stream/values.h"

#include <string.h>

typedef struct {
    sb_wide re, im;
} product;

// x conj(y). Codes have at most 32 bits, so each term fits in 64.
static product multiply(const int64_t *x, const int64_t *y, bool is_complex) {
    if (!is_complex)
        return (product){x[0] * y[0], 0};
    return (product){(sb_wide)(x[0] * y[0]) + x[1] * y[1], (sb_wide)(x[1] * y[0]) - x[0] * y[1]};
}

static void add_powers(const sb_detector *detector, const int64_t *codes, const uint8_t *mask,
                       sb_wide *sums) {
    bool is_complex = detector->in.is_complex;
    for (size_t lane = 0; lane < detector->lanes; lane++, codes += 1 + is_complex)
        if (!mask || !mask[lane])
            sums[lane] += multiply(codes, codes, is_complex).re;
}

static void add_values(const sb_detector *detector, const int64_t *codes, const uint8_t *mask,
                       sb_wide *sums) {
    for (size_t n = 0; n < detector->numbers; n++)
        if (!mask || !mask[n >> detector->in.is_complex])
            sums[n] += codes[n];
}

static void add_stokes(const sb_header *in, const int64_t *codes, const uint8_t *mask,
                       sb_wide *sums) {
    size_t channels = in->channels;
    for (size_t c = 0; c < channels; c++) {
        if (mask && mask[c])
            continue;
        const int64_t *x = codes + (c << in->is_complex), *y = x + (channels << in->is_complex);
        sb_wide xx = multiply(x, x, in->is_complex).re, yy = multiply(y, y, in->is_complex).re;
        product xy = multiply(x, y, in->is_complex);
        sums[c] += xx + yy;
        sums[channels + c] += xx - yy;
        sums[2 * channels + c] += 2 * xy.re;
        sums[3 * channels + c] -= 2 * xy.im;
    }
}

static void add_cross(const sb_header *in, const int64_t *codes, const uint8_t *mask,
                      sb_wide *sums) {
    size_t width = in->channels << in->is_complex, lane = 0;
    for (size_t i = 0; i < in->inputs; i++) {
        for (size_t j = i; j < in->inputs; j++) {
            for (size_t n = 0; n < width; n += 1 + in->is_complex, lane++) {
                if (mask && mask[lane])
                    continue;
                product xy = multiply(codes + i * width + n, codes + j * width + n, in->is_complex);
                sums[2 * lane] += xy.re;
                sums[2 * lane + 1] += xy.im;
            }
        }
    }
}

void sb_sum_code_products(const sb_detector *detector, const void *samples, size_t steps,
                          const uint8_t *mask, int64_t *room, sb_wide *sums) {
    const sb_header *in = &detector->in;
    size_t numbers = sb_step_numbers(in);
    memset(sums, 0, detector->numbers * sizeof *sums);
    sb_load_codes(in, samples, steps * numbers, room);
    for (size_t step = 0; step < steps; step++, room += numbers) {
        const uint8_t *left_out = mask ? mask + step * detector->lanes : NULL;
        if (detector->options.stokes)
            add_stokes(in, room, left_out, sums);
        else if (detector->options.cross)
            add_cross(in, room, left_out, sums);
        else if (in->detected)
            add_values(detector, room, left_out, sums);
        else
            add_powers(detector, room, left_out, sums);
    }
}
