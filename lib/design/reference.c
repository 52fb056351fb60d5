#include "design/reference.h"

#include "design/portable.h"

#include <math.h>

// In y = sin^2(pi f), with edges a and b, the charge per unit of frequency on the bands goes as
// |y - c| / sqrt|(y - a)(y - b)|, and so does the field between them. The point c, in the gap,
// sets the difference in potential between the bands, and so the ratio of their errors.

enum { STEPS = 512 }; // of each integral

// Integrals of (y - a) / sqrt|...| and of 1 / sqrt|...|, which give the charge for any c.
typedef struct {
    double moment, mass;
} integrals;

// Integrals from `edge` to points on the way to `end`.
typedef struct {
    double edge, end;
    integrals to[STEPS + 1];
} span;

// y(f) - y(g), without cancellation.
static double rise(double f, double g) {
    return sb_sin_turns((f - g) / 2) * sb_sin_turns((f + g) / 2);
}

// Steps that crowd towards both ends take out the poles at the edges.
static double frequency_at(const span *s, double step) {
    double part = step / STEPS;
    return s->edge + (s->end - s->edge) * part * part * (3 - 2 * part);
}

static integrals integrate(span *s, double edge, double end, double pass, double stop) {
    *s = (span){edge, end};
    for (int i = 0; i < STEPS; i++) {
        double f = frequency_at(s, i + 0.5), part = (i + 0.5) / STEPS, above = rise(f, pass);
        double width = fabs(end - edge) * 6 * part * (1 - part) / STEPS;
        double mass = f == pass || f == stop ? 0 : width / sqrt(fabs(above * rise(f, stop)));
        s->to[i + 1] = (integrals){s->to[i].moment + above * mass, s->to[i].mass + mass};
    }
    return s->to[STEPS];
}

// `centre` is c - a.
static double charge(integrals sums, double centre) {
    return fabs(sums.moment - centre * sums.mass);
}

// An error falls as exp(-degree * 2 pi * charge), and a degree is two taps.
#define DB_PER_CHARGE (20 * M_PI / M_LN10)

double sb_db_per_tap(double pass, double stop) {
    span gap;
    integrals whole = integrate(&gap, pass, stop, pass, stop);
    double peak = 0;
    for (int i = 0; i < STEPS; i++)
        peak = fmax(peak, charge(gap.to[i], whole.moment / whole.mass));
    return DB_PER_CHARGE * peak;
}

// The frequency that has this share of a band's charge between it and the edge.
static double frequency_of_share(const span *band, double centre, double share) {
    double wanted = share * charge(band->to[STEPS], centre);
    int below = 0;
    for (int stride = STEPS / 2; stride; stride /= 2)
        below += charge(band->to[below + stride], centre) < wanted ? stride : 0;
    double low = charge(band->to[below], centre), high = charge(band->to[below + 1], centre);
    return frequency_at(band, below + (wanted - low) / (high - low));
}

void sb_guess_reference(double pass, double stop, double tilt, size_t length, double *frequencies) {
    span passband, stopband, gap;
    integrals p = integrate(&passband, pass, 0, pass, stop);
    integrals s = integrate(&stopband, stop, 0.5, pass, stop);
    integrals g = integrate(&gap, pass, stop, pass, stop);
    double highest = rise(stop, pass);
    double centre = fmax(0, fmin((g.moment - tilt / DB_PER_CHARGE / length) / g.mass, highest));

    // An even length has a zero at 1/2, half a gap after its last extremum.
    size_t count = sb_reference_count(length);
    double gaps = (length - 1) / 2.0;
    double share = charge(p, centre) / (charge(p, centre) + charge(s, centre));
    size_t pass_gaps = (size_t)fmin(rint(share * gaps), count - 2.0);
    double stop_gaps = gaps - pass_gaps;
    // Moves c so that these whole numbers of gaps hold equal charges.
    if (gaps)
        centre = (p.moment * stop_gaps + s.moment * pass_gaps) /
                 (p.mass * stop_gaps + s.mass * pass_gaps);
    centre = fmax(0, fmin(centre, highest));

    frequencies[pass_gaps] = pass;
    for (size_t k = 1; k <= pass_gaps; k++)
        frequencies[pass_gaps - k] = frequency_of_share(&passband, centre, (double)k / pass_gaps);
    frequencies[pass_gaps + 1] = stop;
    for (size_t k = 1; pass_gaps + 1 + k < count; k++)
        frequencies[pass_gaps + 1 + k] = frequency_of_share(&stopband, centre, k / stop_gaps);
}
