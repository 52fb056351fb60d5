// Finding the peaks of a curve.
#ifndef SB_DESIGN_PEAKS_H
#define SB_DESIGN_PEAKS_H

#include <stddef.h>

typedef double sb_curve(void *context, double x);

typedef struct {
    double x, y;
} sb_point;

// The top of a curve that has one peak in this span. Each step narrows it by the golden ratio.
sb_point sb_find_top(sb_curve *curve, void *context, double low, double high, int steps);

// Walks a band of a curve that ripples as the response of `length` taps does, and visits both ends
// and the peaks between them. A visit returns the height below which no more peaks are wanted.
void sb_visit_peaks(sb_curve *curve, void *context, double low, double high, size_t length,
                    double (*visit)(void *context, sb_point peak));

#endif
