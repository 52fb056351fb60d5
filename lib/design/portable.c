#include "design/portable.h"

#include <math.h>

#define DB_PER_NEPER (20 / M_LN10)

// The Taylor series of sin x (power 1) or cos x (power 0), for |x| <= pi/4.
static double taylor(double x, int power) {
    double sum = 1;
    for (int k = 16 + power; k > 1; k -= 2)
        sum = 1 - sum * (x * x / (k * (k - 1)));
    return power ? x * sum : sum;
}

static double sine(double turns, int more_quarters) {
    double quarters = rint(4 * turns);
    long long quadrant = (long long)quarters + more_quarters;
    double value = taylor(2 * M_PI * (turns - quarters / 4), !(quadrant & 1));
    return quadrant & 2 ? -value : value;
}

double sb_sin_turns(double turns) {
    return sine(turns, 0);
}

double sb_cos_turns(double turns) {
    return sine(turns, 1);
}

double sb_to_db(double amplitude) {
    if (!(amplitude > 0) || isinf(amplitude))
        return amplitude == 0 ? -INFINITY : fabs(amplitude);
    int exponent;
    double mantissa = 2 * frexp(amplitude, &exponent);
    // ln m = 2 atanh z
    double z = (mantissa - 1) / (mantissa + 1), sum = 0;
    for (int k = 35; k > 0; k -= 2)
        sum = sum * z * z + 1.0 / k;
    return DB_PER_NEPER * (2 * z * sum + (exponent - 1) * M_LN2);
}

double sb_from_db(double db) {
    double nepers = fmax(-1000, fmin(db / DB_PER_NEPER, 1000));
    double octaves = rint(nepers / M_LN2), rest = nepers - octaves * M_LN2, sum = 1;
    for (int k = 15; k > 0; k--)
        sum = 1 + sum * rest / k;
    return ldexp(sum, (int)octaves);
}
