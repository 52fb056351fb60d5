#include "design/response.h"

#include "design/peaks.h"
#include "design/portable.h"

#include <math.h>
#include <string.h>

// On a grid this fine, a polynomial through this many points is right to 10^-9 for any taps, and
// to the last few bits for taps that taper.
enum { OVERSAMPLING = 8, NEIGHBOURS = 12 };

bool sb_response_init(sb_response *response, size_t length, sb_pool *pool, sb_error *err) {
    if (length > SB_MAX_MEASURED_TAPS)
        return sb_fail(err, "%zu taps are too many to measure; the limit is %d", length,
                       SB_MAX_MEASURED_TAPS);
    response->length = length;
    return sb_fourier_init(&response->grid, OVERSAMPLING * SB_MAX(length, 32), pool, err);
}

void sb_response_set(const sb_response *response, const double *taps) {
    const sb_fourier *grid = &response->grid;
    memset(grid->data, 0, grid->size * sizeof *grid->data);
    // Centred taps have the smoothest transform.
    for (size_t i = 0; i < response->length; i++)
        grid->data[(i - response->length / 2) & (grid->size - 1)].re = taps[i];
    sb_fourier_run(grid);
}

// Barycentric interpolation between grid points.
static sb_phasor transform_at(const sb_fourier *grid, double frequency) {
    static const double weights[NEIGHBOURS] = {1,   -11,  55,  -165, 330, -462,
                                               462, -330, 165, -55,  11,  -1};
    double position = frequency * grid->size, nearest = rint(position);
    if (fabs(position - nearest) < 1e-15)
        return grid->data[(size_t)(int64_t)nearest & (grid->size - 1)];
    int64_t first = (int64_t)nearest + (position > nearest) - NEIGHBOURS / 2;
    double re = 0, im = 0, total = 0;
    for (int k = 0; k < NEIGHBOURS; k++) {
        sb_phasor value = grid->data[(size_t)(first + k) & (grid->size - 1)];
        double weight = weights[k] / (position - (double)(first + k));
        re += weight * value.re;
        im += weight * value.im;
        total += weight;
    }
    return (sb_phasor){re / total, im / total};
}

double sb_response_gain(const sb_response *response, double frequency) {
    sb_phasor value = transform_at(&response->grid, frequency);
    return sqrt(value.re * value.re + value.im * value.im);
}

double sb_response_amplitude(const sb_response *response, double frequency) {
    sb_phasor value = transform_at(&response->grid, frequency);
    if (response->length % 2)
        return value.re;
    // Half a sample's advance leaves A (cos t + j sin t), with t from 0 to a quarter turn.
    return copysign(sqrt(value.re * value.re + value.im * value.im), value.re + value.im);
}

double sb_passband_target(const sb_lowpass *bands, double frequency) {
    if (!bands->cic_stages || frequency <= 0)
        return 1;
    double turns = frequency / bands->cic_rate / 2, ratio = (double)bands->cic_decimation;
    return sb_power(ratio * sb_sin_turns(turns / ratio) / sb_sin_turns(turns),
                    (double)bands->cic_stages);
}

typedef struct {
    const sb_response *response;
    const sb_lowpass *bands;
    double sign, highest;
} band_search;

static double relative_gain(void *context, double frequency) {
    const band_search *search = context;
    return search->sign * sb_response_gain(search->response, frequency) /
           sb_passband_target(search->bands, frequency);
}

static double keep_highest(void *context, sb_point peak) {
    band_search *search = context;
    search->highest = fmax(search->highest, peak.y);
    return search->highest;
}

// The highest gain over the target (sign 1), or the lowest (sign -1).
static double extreme(const sb_response *response, const sb_lowpass *bands, double sign, double low,
                      double high) {
    band_search search = {response, bands, sign, -INFINITY};
    sb_visit_peaks(relative_gain, &search, low, high, response->length, keep_highest);
    return sign * search.highest;
}

double sb_response_peak(const sb_response *response, double low, double high) {
    return extreme(response, &(sb_lowpass){0}, 1, low, high);
}

sb_filter_figures sb_measure(const sb_response *response, const sb_lowpass *bands) {
    double top = extreme(response, bands, 1, 0, bands->pass);
    double bottom = extreme(response, bands, -1, 0, bands->pass);
    double leak = sb_response_peak(response, bands->stop, 0.5);
    return (sb_filter_figures){bands->pass, bands->stop, sb_to_db(top / bottom),
                               sb_to_db((top + bottom) / 2 / leak)};
}

bool sb_measure_taps(const double *taps, size_t length, const sb_lowpass *bands,
                     sb_filter_figures *figures, sb_error *err) {
    sb_pool scratch = {0};
    sb_response response;
    bool ok = sb_response_init(&response, length, &scratch, err);
    if (ok) {
        sb_response_set(&response, taps);
        *figures = sb_measure(&response, bands);
    }
    sb_pool_free(&scratch);
    return ok;
}

double sb_ripple_deviation(double ripple) {
    double swing = sb_from_db(ripple);
    return (swing - 1) / (swing + 1);
}
