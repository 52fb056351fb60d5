#include "plot/axis.h"

#include "base/integer.h"

#include <string.h>

void sb_range_include(sb_range *range, double value) {
    if (isfinite(value))
        *range = (sb_range){fmin(range->low, value), fmax(range->high, value)};
}

// The smallest of 1, 2 or 5 times a power of ten that is at least this.
static double round_step(double least) {
    double decade = pow(10, floor(log10(least))), digit = least / decade;
    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

// Channels end half a spacing short of a round frequency, which should still get its tick.
static sb_range reach_round_values(sb_range range) {
    double span = range.high - range.low, step = round_step(span / 10);
    double low = floor(range.low / step) * step, high = ceil(range.high / step) * step;
    return (sb_range){range.low - low < span / 100 ? low : range.low,
                      high - range.high < span / 100 ? high : range.high};
}

void sb_axis_fit(sb_axis *axis, sb_range asked, sb_range data) {
    data = isnan(data.low) ? (sb_range){0, 1} : reach_round_values(data);
    sb_range range = {isnan(asked.low) ? data.low : asked.low,
                      isnan(asked.high) ? data.high : asked.high};
    if (range.high <= range.low) {
        double anchor = isnan(asked.high) ? range.low : range.high;
        double margin = anchor == 0 ? 1 : fabs(anchor) / 10;
        range = (sb_range){isnan(asked.low) ? anchor - margin : anchor,
                           isnan(asked.high) ? anchor + margin : anchor};
    }
    range.high = fmax(range.high, range.low + fabs(range.low) * 1e-14);
    axis->range = range;
}

double sb_axis_fraction(const sb_axis *axis, double value) {
    if (isinf(value))
        return value > 0;
    double fraction = (value - axis->range.low) / (axis->range.high - axis->range.low);
    return fmin(fmax(fraction, -100), 100); // far outside, but safe as a coordinate
}

typedef struct {
    const char *name;
    double size;
} shown_unit;

static double magnitude(const sb_axis *axis) {
    return fmax(fabs(axis->range.low), fabs(axis->range.high));
}

static shown_unit unit_of(const sb_axis *axis) {
    static const struct {
        const char *base;
        double from;
        shown_unit unit;
    } prefixed[] = {
        {"Hz", 1e10, {"GHz", 1e9}}, {"Hz", 2e6, {"MHz", 1e6}}, {"Hz", 2e3, {"kHz", 1e3}},
        {"s", 0.9, {"s", 1}},       {"s", 9e-4, {"ms", 1e-3}}, {"s", 9e-7, {"µs", 1e-6}},
        {"s", 0, {"ns", 1e-9}},
    };
    for (size_t i = 0; axis->unit && i < SB_COUNT(prefixed); i++)
        if (strcmp(axis->unit, prefixed[i].base) == 0 && magnitude(axis) >= prefixed[i].from)
            return prefixed[i].unit;
    return (shown_unit){axis->unit, 1};
}

sb_text sb_axis_title(const sb_axis *axis) {
    return axis->unit ? sb_format("%s (%s)", axis->name.text, unit_of(axis).name) : axis->name;
}

sb_text sb_axis_value(const sb_axis *axis, double value, int digits) {
    shown_unit unit = unit_of(axis);
    return sb_format("%.*g%s%s", digits, value / unit.size, unit.name ? " " : "",
                     unit.name ? unit.name : "");
}

static sb_text tick_label(double value, double step, double largest) {
    int last_place = (int)floor(log10(step) + 1e-6);
    if (value == 0)
        return sb_format("0");
    if (largest >= 1e-3 && largest < 1e6)
        return sb_format("%.*f", SB_MAX(-last_place, 0), value);
    return sb_format("%.*g", (int)floor(log10(largest)) - last_place + 1, value);
}

static sb_ticks ticks_every(const sb_axis *axis, double step) {
    sb_ticks ticks = {0};
    double size = unit_of(axis).size, first = ceil(axis->range.low / step - 1e-6);
    for (; ticks.count < SB_MAX_TICKS; ticks.count++) {
        double value = (first + (double)ticks.count) * step;
        if (!(value <= axis->range.high + step * 1e-6))
            break;
        ticks.fractions[ticks.count] = sb_axis_fraction(axis, value);
        ticks.labels[ticks.count] = tick_label(value / size, step / size, magnitude(axis) / size);
        ticks.widest = SB_MAX(ticks.widest, strlen(ticks.labels[ticks.count].text));
    }
    return ticks;
}

static bool ends_on_tick(const sb_axis *axis, double step) {
    return fabs(remainder(axis->range.high, step)) < step * 1e-6;
}

// A band of 16 MHz reads better in fours than in fives.
static double wider_step(const sb_axis *axis, double step) {
    double usual = round_step(step * 1.1);
    bool ends_better = !ends_on_tick(axis, usual) && ends_on_tick(axis, 2 * step);
    return ends_better || ticks_every(axis, usual).count < 2 ? 2 * step : usual;
}

sb_ticks sb_axis_ticks(const sb_axis *axis, double length, double spacing, double character) {
    double span = axis->range.high - axis->range.low;
    double step = round_step(span / (SB_MAX_TICKS - 1));
    sb_ticks ticks = ticks_every(axis, step);
    while (ticks.count > 1 && length * step / span < spacing + character * (double)ticks.widest) {
        step = wider_step(axis, step);
        sb_ticks fewer = ticks_every(axis, step);
        if (fewer.count < 2) { // one tick gives no scale, so keep the outer two
            ticks.fractions[1] = ticks.fractions[ticks.count - 1];
            ticks.labels[1] = ticks.labels[ticks.count - 1];
            ticks.count = 2;
            break;
        }
        ticks = fewer;
    }
    return ticks;
}
