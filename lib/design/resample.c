#include "design/resample.h"

#include <math.h>

// Good to 100 dB up to 0.15 cycles per tap.
enum { POINTS = 16 };

// The polynomial through the nearest POINTS taps, in barycentric form.
static double value_at(const sb_taps *taps, const double *weights, double position) {
    int64_t first = (int64_t)floor(position) - (POINTS / 2 - 1);
    double sum = 0, total = 0;
    for (int64_t n = first; n < first + POINTS; n++) {
        double tap = n >= 0 && n < (int64_t)taps->count ? taps->values[n] : 0;
        if (position == (double)n)
            return tap;
        double weight = weights[n - first] / (position - (double)n);
        sum += weight * tap;
        total += weight;
    }
    return sum / total;
}

bool sb_resample_taps(sb_taps *taps, double spacing, double factor, sb_pool *pool, sb_error *err) {
    double span = (double)taps->count - 1, weights[POINTS] = {1};
    size_t count = (size_t)(span / spacing) + 1;
    double *values = sb_alloc(pool, count, sizeof *values, err);
    if (!values)
        return false;
    for (int i = 1; i < POINTS; i++)
        weights[i] = -weights[i - 1] * (POINTS - i) / i;
    double start = (span - (double)(count - 1) * spacing) / 2;
    for (size_t n = 0; n < count; n++)
        values[n] = factor * value_at(taps, weights, start + (double)n * spacing);
    *taps = (sb_taps){values, count};
    return true;
}
