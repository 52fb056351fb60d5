// The frequency response of real taps, and its ripple and rejection. Frequencies are in cycles per
// sample.
#ifndef SB_DESIGN_RESPONSE_H
#define SB_DESIGN_RESPONSE_H

#include "design/fourier.h"
#include "design/taps.h"

// A response takes up to 400 bytes a tap.
enum { SB_MAX_MEASURED_TAPS = 1 << 20 };

typedef struct {
    size_t length;
    sb_fourier grid;
} sb_response;

// Refuses more than SB_MAX_MEASURED_TAPS.
bool sb_response_init(sb_response *response, size_t length, sb_pool *pool, sb_error *err);
// Takes `length` taps, and may be called again with others.
void sb_response_set(const sb_response *response, const double *taps);

// |H(f)|, at any frequency, in constant time.
double sb_response_gain(const sb_response *response, double frequency);
// The same with its sign, for symmetric taps.
double sb_response_amplitude(const sb_response *response, double frequency);
// The highest gain in a span.
double sb_response_peak(const sb_response *response, double low, double high);

// A low-pass filter's bands: from 0 to `pass`, and from `stop` to 1/2.
typedef struct {
    double pass, stop;
    // If there are stages, the passband undoes a CIC whose output rate is `cic_rate`.
    int64_t cic_decimation, cic_stages;
    double cic_rate;
} sb_lowpass;

// The wanted gain in the passband, relative to that at 0 Hz.
double sb_passband_target(const sb_lowpass *bands, double frequency);
// The ripple is about that target, and the rejection is from the middle of the ripple.
sb_filter_figures sb_measure(const sb_response *response, const sb_lowpass *bands);
// The same in one call.
bool sb_measure_taps(const double *taps, size_t length, const sb_lowpass *bands,
                     sb_filter_figures *figures, sb_error *err);

// The d of a gain that swings from 1 - d to 1 + d, given its ripple in dB.
double sb_ripple_deviation(double ripple);

#endif
