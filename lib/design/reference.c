#include "design/reference.h"

#include "design/portable.h"

#include <math.h>

// In y = sin^2(pi f), with edges a and b, the charge per unit of frequency goes as
// |y - c| / sqrt|(y - a)(y - b)|. The point c is where the potential peaks between the bands.

enum { GAP_STEPS = 256 };

// y(f) - y(g), without cancellation.
static double rise(double f, double g) {
    return sb_sin_turns((f - g) / 2) * sb_sin_turns((f + g) / 2);
}

static double crowding(double f, double pass, double stop) {
    return 1 / sqrt(fabs(rise(f, pass) * rise(f, stop)) + 1e-300);
}

// Gives c - a, which makes the field's integral over the gap zero, and the peak potential.
static double gap_centre(double pass, double stop, double *potential) {
    double above[GAP_STEPS], weight[GAP_STEPS], moment = 0, total = 0;
    for (int i = 0; i < GAP_STEPS; i++) {
        // Steps of equal angle take out the poles at both ends.
        double turns = (i + 0.5) / GAP_STEPS / 2, half_width = (stop - pass) / 2;
        double f = pass + half_width * (1 - sb_cos_turns(turns));
        above[i] = rise(f, pass);
        weight[i] = crowding(f, pass, stop) * half_width * sb_sin_turns(turns) * M_PI / GAP_STEPS;
        moment += above[i] * weight[i];
        total += weight[i];
    }
    *potential = 0;
    for (int i = 0; i < GAP_STEPS; i++)
        *potential += 2 * M_PI * fmax(moment / total - above[i], 0) * weight[i];
    return moment / total;
}

double sb_db_per_tap(double pass, double stop) {
    // The error falls as exp(-degree * potential), and a degree is two taps.
    double potential;
    gap_centre(pass, stop, &potential);
    return 10 / M_LN10 * potential;
}

// Steps that grow as a square take out the pole at the edge.
static double frequency_at(double edge, double end, double step) {
    double part = step / SB_CHARGE_STEPS;
    return edge + (end - edge) * part * part;
}

static void sum_charge(const sb_charge *charge, double centre, double edge, double end,
                       double *sums) {
    sums[0] = 0;
    for (int i = 0; i < SB_CHARGE_STEPS; i++) {
        double f = frequency_at(edge, end, i + 0.5);
        double density =
            fabs(rise(f, charge->pass) - centre) * crowding(f, charge->pass, charge->stop);
        sums[i + 1] = sums[i] + density * fabs(end - edge) * (i + 0.5);
    }
}

void sb_spread_charge(sb_charge *charge, double pass, double stop) {
    double potential, centre = gap_centre(pass, stop, &potential);
    charge->pass = pass;
    charge->stop = stop;
    sum_charge(charge, centre, pass, 0, charge->in_pass);
    sum_charge(charge, centre, stop, 0.5, charge->in_stop);
}

double sb_passband_share(const sb_charge *charge) {
    double in_pass = charge->in_pass[SB_CHARGE_STEPS];
    return in_pass / (in_pass + charge->in_stop[SB_CHARGE_STEPS]);
}

// The frequency that has this share of a band's charge between it and the edge.
static double frequency_of_share(const double *sums, double edge, double end, double share) {
    double wanted = share * sums[SB_CHARGE_STEPS];
    int below = 0;
    for (int stride = SB_CHARGE_STEPS / 2; stride; stride /= 2)
        below += sums[below + stride] < wanted ? stride : 0;
    return frequency_at(edge, end,
                        below + (wanted - sums[below]) / (sums[below + 1] - sums[below]));
}

void sb_place_reference(const sb_charge *charge, bool even_length, size_t in_pass, size_t count,
                        double *frequencies) {
    double pass_gaps = in_pass - 1.0, stop_gaps = count - in_pass - (even_length ? 0.5 : 1);
    frequencies[in_pass - 1] = charge->pass;
    for (size_t k = 1; k < in_pass; k++)
        frequencies[in_pass - 1 - k] =
            frequency_of_share(charge->in_pass, charge->pass, 0, k / pass_gaps);
    frequencies[in_pass] = charge->stop;
    for (size_t k = 1; in_pass + k < count; k++)
        frequencies[in_pass + k] =
            frequency_of_share(charge->in_stop, charge->stop, 0.5, k / stop_gaps);
}
