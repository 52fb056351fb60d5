// Equiripple low-pass filters, by the Remez exchange.
#ifndef SB_DESIGN_REMEZ_H
#define SB_DESIGN_REMEZ_H

#include "design/response.h"

typedef struct {
    sb_lowpass bands;
    // The largest error allowed in one band, which makes that of the other the least possible.
    // With both 0, or if the other band would be of no use, the two errors are equal.
    double pass_error, stop_error;
    // Positive. No error is pushed much below this: further taps narrow the transition instead.
    double least_error;
} sb_remez_task;

// Fills `length` symmetric taps, with a passband centred on 1. Refuses if it cannot converge.
bool sb_remez(const sb_remez_task *task, double *taps, size_t length, sb_error *err);

#endif
