// From a user's wishes to a filter's taps: the one entry that every filter uses.
#ifndef SB_DESIGN_TAPS_H
#define SB_DESIGN_TAPS_H

#include "base/number.h"

typedef struct sb_taps {
    const double *values;
    size_t count;
    // With quantised taps, values[i] = codes[i] * step exactly. Otherwise bits is 0.
    int bits;
    const int64_t *codes;
    double step;
    size_t multiple;                // as in the needs: a filterbank's size
    const struct sb_recipe *recipe; // NULL unless they were designed
} sb_taps;

typedef enum {
    SB_METHOD_UNSET,
    SB_METHOD_REMEZ,
    SB_METHOD_KAISER,
    SB_METHOD_DOLPH,
    SB_METHOD_WINDOW,
} sb_method;

typedef enum {
    SB_WINDOW_UNSET,
    SB_WINDOW_RECTANGULAR,
    SB_WINDOW_HANN,
    SB_WINDOW_HAMMING,
    SB_WINDOW_BLACKMAN,
    SB_WINDOW_BLACKMAN_HARRIS,
    SB_WINDOW_KAISER,
    SB_WINDOW_DOLPH,
} sb_window;

// The filter options, as typed. Zero, or no value, means not given. A ripple or rejection given
// here is a demand, and a filter that misses it is refused.
typedef struct {
    sb_taps file; // --coeffs, as written
    const char *file_name;
    bool normalize;
    int64_t length, coeff_bits;
    // Hz if the unit is given or the number is 10 or more; else in units of `edge_unit`.
    sb_quantity pass, stop, cutoff;
    double ripple, atten; // dB; the ripple is peak to peak
    sb_method method;
    sb_window window;
} sb_filter_options;

// What the filter is for, and what to do where the options are silent. Frequencies are in cycles
// per sample at the rate of the taps. The ripple and rejection here are aims, not demands.
typedef struct {
    sb_ratio rate;    // of the taps, Hz
    double edge_unit; // usually the output rate
    double gain;      // the q of a decimation p/q
    size_t length;    // when the options give neither one nor a rejection; 0 means the shortest
    size_t multiple;  // a chosen length is a multiple of this
    double pass, stop, ripple, atten;
    size_t step_bytes; // of the input, so that too long a filter is refused before it is designed
    double cutoff;     // of a windowed sinc when no edges are given; 0 means midway between them
    // If unset: Remez when there is a ripple or the options give an edge, and else Kaiser.
    sb_method method;
    bool halfband;
    int coeff_bits; // in integer mode; else 0
    // The passband undoes the droop of a CIC that came before.
    int64_t cic_decimation, cic_stages;
} sb_filter_needs;

// As measured on the final taps. All zero for a file's taps if they are too many or have no edges.
typedef struct {
    double pass, stop; // the edges that were used
    double ripple, atten;
} sb_filter_figures;

// Designs taps, or takes the file's, and explains them. `figures` may be NULL; measuring is skipped
// when nobody asks. The result lives in the pool.
const sb_taps *sb_make_taps(const sb_filter_options *options, const sb_filter_needs *needs,
                            sb_filter_figures *figures, sb_pool *pool, const sb_log *log,
                            sb_error *err);

#endif
