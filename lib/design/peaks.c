#include "design/peaks.h"

#include <math.h>

#define GOLDEN 0.6180339887498949

// Leaves a ripple's height right to a part in 10^5.
enum { RIPPLE_STEPS = 10 };

static sb_point point_at(sb_curve *curve, void *context, double x) {
    return (sb_point){x, curve(context, x)};
}

sb_point sb_find_top(sb_curve *curve, void *context, double low, double high, int steps) {
    sb_point left = point_at(curve, context, high - GOLDEN * (high - low));
    sb_point right = point_at(curve, context, low + GOLDEN * (high - low));
    for (int i = 0; i < steps; i++) {
        if (left.y >= right.y) {
            high = right.x;
            right = left;
            left = point_at(curve, context, high - GOLDEN * (high - low));
        } else {
            low = left.x;
            left = right;
            right = point_at(curve, context, low + GOLDEN * (high - low));
        }
    }
    return left.y >= right.y ? left : right;
}

void sb_visit_peaks(sb_curve *curve, void *context, double low, double high, size_t length,
                    double (*visit)(void *context, sb_point peak)) {
    // Peaks are 1 / length apart, but crowd together near the ends of a band.
    double longest = fmin(1.0 / length, high - low) / 6, shortest = fmax(longest / 64, 1e-15);
    sb_point here = point_at(curve, context, low), before = here;
    double least = visit(context, here);
    while (here.x < high) {
        double to_end = fmin(here.x - low, high - here.x);
        double step = fmax(shortest, fmin(to_end / 3, longest));
        sb_point next = point_at(curve, context, fmin(here.x + step, high));
        // A peak rises above a point by less than that point does above its lower neighbour.
        if (here.y > before.y && here.y >= next.y && 2 * here.y - fmin(before.y, next.y) >= least)
            least = visit(context, sb_find_top(curve, context, before.x, next.x, RIPPLE_STEPS));
        before = here;
        here = next;
    }
    visit(context, here);
}
