// Where a Remez exchange starts. The extrema of an equiripple filter lie very nearly as electric
// charge would on its two bands, and the longer the filter, the more nearly.
#ifndef SB_DESIGN_REFERENCE_H
#define SB_DESIGN_REFERENCE_H

#include <stddef.h>

// The points at which the error of a filter of this length alternates.
static inline size_t sb_reference_count(size_t length) {
    return (length + 1) / 2 + 1;
}

// The dB that each further tap takes off the errors of both bands.
double sb_db_per_tap(double pass, double stop);

// Guesses those points, in rising order, for a stopband error `tilt` dB below the passband's.
void sb_guess_reference(double pass, double stop, double tilt, size_t length, double *frequencies);

#endif
