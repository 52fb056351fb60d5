// Elementary functions from IEEE arithmetic alone. Those of libm differ in the last bit between
// machines, which could round a tap to another code; these give the same bits everywhere.
#ifndef SB_DESIGN_PORTABLE_H
#define SB_DESIGN_PORTABLE_H

// Of an angle in turns. Exact at every quarter turn.
double sb_sin_turns(double turns);
double sb_cos_turns(double turns);

// 20 log10(amplitude), and back.
double sb_to_db(double amplitude);
double sb_from_db(double db);

// base^exponent, for a positive base.
static inline double sb_power(double base, double exponent) {
    return sb_from_db(sb_to_db(base) * exponent);
}

#endif
