#include "design/fourier.h"

#include "base/integer.h"
#include "design/portable.h"

bool sb_fourier_init(sb_fourier *fourier, size_t least_size, sb_pool *pool, sb_error *err) {
    size_t size = (size_t)1 << sb_ceil_log2(SB_MAX(least_size, 2));
    fourier->size = size;
    fourier->data = sb_alloc(pool, size, sizeof(sb_phasor), err);
    fourier->twiddles = fourier->data ? sb_alloc(pool, size / 2, sizeof(sb_phasor), err) : NULL;
    if (!fourier->twiddles)
        return false;
    for (size_t k = 0; k < size / 2; k++) {
        double turns = (double)k / size;
        fourier->twiddles[k] = (sb_phasor){sb_cos_turns(turns), -sb_sin_turns(turns)};
    }
    return true;
}

// Decimation in frequency; depth first, so that small spans stay in the cache.
static void butterflies(sb_phasor *data, size_t half, const sb_phasor *twiddles, size_t stride) {
    for (size_t k = 0; k < half; k++) {
        sb_phasor a = data[k], b = data[k + half], difference = {a.re - b.re, a.im - b.im};
        data[k] = (sb_phasor){a.re + b.re, a.im + b.im};
        data[k + half] = sb_phasor_product(difference, twiddles[k * stride]);
    }
    if (half > 1) {
        butterflies(data, half / 2, twiddles, 2 * stride);
        butterflies(data + half, half / 2, twiddles, 2 * stride);
    }
}

void sb_fourier_run(const sb_fourier *fourier) {
    sb_phasor *data = fourier->data;
    butterflies(data, fourier->size / 2, fourier->twiddles, 1);
    for (size_t i = 1, mirror = 0; i < fourier->size; i++) {
        // Counts with the bits reversed: the same ones flip as in i, from the other end.
        mirror ^= fourier->size - (fourier->size >> (__builtin_ctzll(i) + 1));
        if (i < mirror) {
            sb_phasor held = data[i];
            data[i] = data[mirror];
            data[mirror] = held;
        }
    }
}

void sb_add_symmetric_taps(const sb_fourier *fourier, const double *amplitude, double *taps,
                           size_t length) {
    size_t size = fourier->size;
    // With an even length the taps lie half a sample off the centre.
    double offset = length % 2 ? 0 : 0.5;
    for (size_t j = 0; j <= size / 2; j++) {
        double turns = offset * j / size, scaled = amplitude[j] / size;
        sb_phasor value = {scaled * sb_cos_turns(turns), scaled * sb_sin_turns(turns)};
        fourier->data[(size - j) % size] = value;
        fourier->data[j] = (sb_phasor){value.re, -value.im};
    }
    sb_fourier_run(fourier);
    for (size_t i = length / 2; i < length; i++) {
        taps[i] += fourier->data[i - length / 2].re;
        taps[length - 1 - i] = taps[i];
    }
}
