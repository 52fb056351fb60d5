// An axis: what it measures, its range, and where its ticks go.
#ifndef SB_PLOT_AXIS_H
#define SB_PLOT_AXIS_H

#include "base/error.h"

#include <math.h>
#include <stddef.h>

// An end that is NaN is open.
typedef struct {
    double low, high;
} sb_range;

#define SB_OPEN_RANGE ((sb_range){NAN, NAN})

// Widens a range to hold a value, if that is finite.
void sb_range_include(sb_range *range, double value);

static inline bool sb_range_excludes(sb_range range, double value) {
    return value < range.low || value > range.high;
}

typedef struct {
    sb_text name;
    const char *unit; // or NULL; "Hz" and "s" are shown with a prefix that suits the range
    sb_range range;
} sb_axis;

// Takes the ends that were asked for, and the others from the data. The result is never empty.
void sb_axis_fit(sb_axis *axis, sb_range asked, sb_range data);
// 0 at the low end and 1 at the high end. Minus infinity, the level of silence, is at 0.
double sb_axis_fraction(const sb_axis *axis, double value);
// "Frequency (MHz)"
sb_text sb_axis_title(const sb_axis *axis);
// "100.25 MHz"
sb_text sb_axis_value(const sb_axis *axis, double value, int digits);

enum { SB_MAX_TICKS = 12 };

typedef struct {
    size_t count;
    double fractions[SB_MAX_TICKS];
    sb_text labels[SB_MAX_TICKS];
    size_t widest; // characters
} sb_ticks;

// Round values, at least `spacing` apart on an axis of this length. Where labels stand side by
// side, each character adds `character` to the spacing.
sb_ticks sb_axis_ticks(const sb_axis *axis, double length, double spacing, double character);

#endif
