#include "design/file_taps.h"

#include "design/quantize.h"

#include <math.h>

static bool all_whole(const sb_taps *taps) {
    for (size_t i = 0; i < taps->count; i++)
        if (taps->values[i] != floor(taps->values[i]))
            return false;
    return true;
}

// Hexadecimal digits do not say how wide their word is: 3ffff is -1 in 18 bits, but not in 20.
static bool settle_word_width(const sb_filter_options *options, int bits, sb_taps *taps,
                              sb_pool *pool, const sb_log *log, sb_error *err) {
    int written = options->file.bits;
    double lowest = 0, highest = 0;
    for (size_t i = 0; i < taps->count; i++) {
        lowest = fmin(lowest, taps->values[i]);
        highest = fmax(highest, taps->values[i]);
    }
    if (!written || lowest < 0)
        return true;
    if (!options->coeff_bits && highest >= ldexp(1, written - 4))
        sb_note(log, "%s was read as %d-bit words; give --coeff-bits if they are narrower",
                options->file_name, written);
    double modulus = ldexp(1, bits);
    if (!options->coeff_bits || bits >= written || highest >= modulus)
        return true;
    double *values = sb_copy(pool, taps->values, taps->count, sizeof *values, err);
    for (size_t i = 0; values && i < taps->count; i++)
        values[i] -= values[i] >= modulus / 2 ? modulus : 0;
    taps->values = values;
    return values;
}

// Whole numbers are codes, with full scale 1.
static bool take_codes(const char *name, int bits, sb_taps *taps, sb_pool *pool, sb_error *err) {
    // The widest in two's complement, where -v - 1 needs as many bits as v.
    size_t widest = 0;
    for (size_t i = 1; i < taps->count; i++)
        if (fabs(taps->values[i] + 0.5) > fabs(taps->values[widest] + 0.5))
            widest = i;
    int magnitude_bits;
    frexp(fabs(taps->values[widest] + 0.5), &magnitude_bits);
    if (magnitude_bits >= bits)
        return sb_refuse(err, "tap %zu of %s is %.15g, too wide for %d bits; %s %d", widest, name,
                         taps->values[widest], bits,
                         magnitude_bits < SB_MAX_COEFF_BITS ? "use --coeff-bits"
                                                            : "scale it, as --coeff-bits ends at",
                         SB_MIN(magnitude_bits + 1, SB_MAX_COEFF_BITS));
    return sb_quantize(taps, bits, 1, pool, err) &&
           sb_scale_taps(taps, ldexp(1, 1 - bits), pool, err);
}

// The step is the finest power of two that fits, so taps that are binary fractions stay exact.
static bool round_fractions(const char *name, int bits, sb_taps *taps, sb_pool *pool,
                            sb_error *err) {
    double peak = sb_largest_tap(taps);
    int exponent;
    frexp(peak, &exponent);
    double step = ldexp(1, exponent - bits);
    if (!isnormal(step))
        return sb_fail(err, "the taps of %s, up to %g, are too small to round", name, peak);
    for (size_t i = 0; i < taps->count; i++)
        while (fabs(rint(taps->values[i] / step) + 0.5) > sb_largest_code(bits) + 0.5)
            step *= 2;
    return sb_quantize(taps, bits, step, pool, err);
}

static bool normalize(const char *name, double gain, sb_taps *taps, sb_pool *pool, sb_error *err) {
    double sum = 0;
    for (size_t i = 0; i < taps->count; i++)
        sum += taps->values[i];
    if (!(sum > 1e-9 * sb_largest_tap(taps)) || !isnormal(gain / sum))
        return sb_refuse(err,
                         "the taps of %s sum to %g, which is no gain to scale; "
                         "leave out --normalize",
                         name, sum);
    return sb_scale_taps(taps, gain / sum, pool, err);
}

bool sb_take_file_taps(const sb_filter_options *options, int bits, double gain, sb_taps *taps,
                       sb_pool *pool, const sb_log *log, sb_error *err) {
    const char *name = options->file_name;
    *taps = (sb_taps){options->file.values, options->file.count};
    if (!settle_word_width(options, bits, taps, pool, log, err))
        return false;
    if (bits && !(all_whole(taps) ? take_codes : round_fractions)(name, bits, taps, pool, err))
        return false;
    return !options->normalize || normalize(name, gain, taps, pool, err);
}
