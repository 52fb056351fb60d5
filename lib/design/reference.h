// Where a Remez exchange starts. The extrema of a long equiripple filter lie very nearly as charges
// would on its two bands, so no shorter design is needed to find them.
#ifndef SB_DESIGN_REFERENCE_H
#define SB_DESIGN_REFERENCE_H

#include <stdbool.h>
#include <stddef.h>

enum { SB_CHARGE_STEPS = 1024 };

// The equilibrium measure of [0, pass] and [stop, 1/2].
typedef struct {
    double pass, stop;
    // Summed outwards from each band's edge, to SB_CHARGE_STEPS points that crowd towards it.
    double in_pass[SB_CHARGE_STEPS + 1], in_stop[SB_CHARGE_STEPS + 1];
} sb_charge;

// The dB that each further tap takes off the errors of both bands.
double sb_db_per_tap(double pass, double stop);

void sb_spread_charge(sb_charge *charge, double pass, double stop);
// The passband's share of it.
double sb_passband_share(const sb_charge *charge);
// Rising frequencies with equal charge between them, `in_pass` of them in the passband. Both edges
// are among them. An even length has no extremum at 1/2, where its gain is always 0.
void sb_place_reference(const sb_charge *charge, bool even_length, size_t in_pass, size_t count,
                        double *frequencies);

#endif
