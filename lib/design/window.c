#include "design/window.h"

#include "design/fourier.h"
#include "design/portable.h"

#include <math.h>
#include <string.h>

const char *const sb_window_names[] = {"rectangular",     "hann",   "hamming", "blackman",
                                       "blackman-harris", "kaiser", "dolph",   NULL};

// w(x) = sum of terms[k] cos(pi k x), for x from -1 to 1.
static const struct {
    int count;
    double terms[4];
} cosine_sums[] = {
    [SB_WINDOW_RECTANGULAR] = {1, {1}},
    [SB_WINDOW_HANN] = {2, {0.5, 0.5}},
    [SB_WINDOW_HAMMING] = {2, {0.54, 0.46}},
    [SB_WINDOW_BLACKMAN] = {3, {0.42, 0.5, 0.08}},
    [SB_WINDOW_BLACKMAN_HARRIS] = {4, {0.35875, 0.48829, 0.14128, 0.01168}},
};

static double cosine_sum(sb_window window, double x) {
    double sum = 0;
    for (int k = 0; k < cosine_sums[window].count; k++)
        sum += cosine_sums[window].terms[k] * sb_cos_turns(k * x / 2);
    return sum;
}

double sb_kaiser_beta(double level) {
    if (level > 50)
        return 0.1102 * (level - 8.7);
    return level > 21 ? 0.5842 * sb_power(level - 21, 0.4) + 0.07886 * (level - 21) : 0;
}

// I0(beta sqrt(1 - x^2))
static double kaiser(double beta, double x) {
    double square = beta * beta * (1 - x * x) / 4, sum = 1, term = 1;
    for (int k = 1; term > 1e-17 * sum; k++) {
        term *= square / (k * k);
        sum += term;
    }
    return sum;
}

// exp(acosh(r)), where r is the main lobe's height over the sidelobes.
static double dolph_growth(double level) {
    double height = sb_from_db(level);
    return height + sqrt(height * height - 1);
}

// T_order(1 + excess), for an excess from -1. Near 1, the sum would lose the digits that matter.
static double chebyshev(size_t order, double excess) {
    double square = excess * (excess + 2), root = sqrt(fabs(square));
    sb_phasor z = {1 + excess + (square > 0 ? root : 0), square > 0 ? 0 : root}, power = {1, 0};
    for (; order; order /= 2, z = sb_phasor_product(z, z))
        if (order % 2)
            power = sb_phasor_product(power, z);
    return square > 0 ? (power.re + 1 / power.re) / 2 : power.re;
}

// The window whose transform is T_(length - 1)(x0 cos(pi f)).
static bool dolph(double level, double *window, size_t length, sb_error *err) {
    sb_pool scratch = {0};
    sb_fourier fourier;
    double *amplitude = NULL;
    if (sb_fourier_init(&fourier, length, &scratch, err))
        amplitude = sb_alloc(&scratch, fourier.size / 2 + 1, sizeof *amplitude, err);
    if (amplitude) {
        double z0 = sb_power(dolph_growth(level), 1.0 / (length - 1));
        double x0_excess = (z0 - 1) * (z0 - 1) / (2 * z0);
        for (size_t j = 0; j <= fourier.size / 2; j++) {
            double sine = sb_sin_turns(0.25 * j / fourier.size), sag = 2 * sine * sine;
            amplitude[j] = chebyshev(length - 1, x0_excess * (1 - sag) - sag);
        }
        memset(window, 0, length * sizeof *window);
        sb_add_symmetric_taps(&fourier, amplitude, window, length);
    }
    sb_pool_free(&scratch);
    return amplitude;
}

double sb_main_lobe(const sb_sinc *sinc) {
    if (!sb_window_has_level(sinc->window))
        return cosine_sums[sinc->window].count;
    bool is_kaiser = sinc->window == SB_WINDOW_KAISER;
    double nepers =
        is_kaiser ? sb_kaiser_beta(sinc->level) : sb_to_db(dolph_growth(sinc->level)) * M_LN10 / 20;
    return sqrt(nepers * nepers / (M_PI * M_PI) + (is_kaiser ? 1 : 0.25));
}

bool sb_windowed_sinc(const sb_sinc *sinc, double *taps, size_t length, sb_error *err) {
    // Two equal taps are all that symmetry allows, and some windows would make them zero.
    if (length <= 2) {
        taps[0] = taps[length - 1] = 1.0 / length;
        return true;
    }
    if (sinc->window == SB_WINDOW_DOLPH && !dolph(sinc->level, taps, length, err))
        return false;
    double beta = sb_kaiser_beta(sinc->level), middle = (length - 1) / 2.0, sum = 0;
    for (size_t i = 0; 2 * i < length; i++) {
        double t = middle - i;
        double window = sinc->window == SB_WINDOW_DOLPH    ? taps[i]
                        : sinc->window == SB_WINDOW_KAISER ? kaiser(beta, t / middle)
                                                           : cosine_sum(sinc->window, t / middle);
        taps[i] = window * (t ? sb_sin_turns(sinc->cutoff * t) / (M_PI * t) : 2 * sinc->cutoff);
        sum += t ? 2 * taps[i] : taps[i];
    }
    // Adding 0 turns -0 into 0.
    for (size_t i = 0; 2 * i < length; i++)
        taps[i] = taps[length - 1 - i] = taps[i] / sum + 0.0;
    return true;
}
