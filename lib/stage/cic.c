#include "stage/cic.h"

#include "base/limits.h"
#include "stage/fir.h"

#include <math.h>

enum { MOST_TAPS = 1 << 22, MOST_GAIN_BITS = 126 };

static const char decimation_key[] = "hint.cic.decimate", stages_key[] = "hint.cic.stages";

// The coefficients of (1 + z + ... + z^(R-1))^K. Each comb runs before its integrator, so that no
// partial result passes the gain R^K.
static void expand_boxcars(sb_wide *counts, size_t length, size_t decimation, int64_t stages) {
    counts[0] = 1;
    for (int64_t stage = 0; stage < stages; stage++) {
        for (size_t n = length; n-- > decimation;)
            counts[n] -= counts[n - decimation];
        for (size_t n = 1; n < length; n++)
            counts[n] += counts[n - 1];
    }
}

static bool check_size(int64_t decimation, int64_t stages, bool integer, sb_error *err) {
    // The largest tap is below R^(K-1), and in integer mode it has to fit 64 bits.
    double most = fmin(floor((MOST_TAPS - 1.0) / (double)stages) + 1,
                       floor(exp2(MOST_GAIN_BITS / (double)stages)));
    if (integer && stages > 1)
        most = fmin(most, floor(exp2(63 / (double)(stages - 1))));
    if ((double)decimation > most)
        return sb_refuse(err,
                         "--decimate %lld is too much for %lld stages; the most is %.0f, and two "
                         "cics in a row multiply their factors",
                         (long long)decimation, (long long)stages, most);
    return true;
}

static const sb_taps *make_taps(int64_t decimation, int64_t stages, bool integer, sb_pool *pool,
                                sb_error *err) {
    size_t length = (size_t)(stages * (decimation - 1) + 1);
    sb_wide *counts = sb_alloc(pool, length, sizeof *counts, err);
    double *values = sb_alloc(pool, length, sizeof *values, err);
    int64_t *codes = sb_alloc(pool, integer ? length : 0, sizeof *codes, err);
    if (!counts || !values || !codes)
        return NULL;
    expand_boxcars(counts, length, (size_t)decimation, stages);
    sb_wide gain = 1;
    for (int64_t stage = 0; stage < stages; stage++)
        gain *= decimation;
    sb_taps taps = {.values = values, .count = length, .step = 1 / (double)gain};
    for (size_t n = 0; n < length; n++)
        values[n] = (double)counts[n] * taps.step;
    if (integer) {
        for (size_t n = 0; n < length; n++)
            codes[n] = (int64_t)counts[n];
        taps.codes = codes;
        taps.bits = sb_range_bits((sb_range){.high = counts[length / 2]});
    }
    return sb_copy(pool, &taps, 1, sizeof taps, err);
}

// In dB, at a frequency in units of the output rate.
static double loss_at(double frequency, int64_t decimation, int64_t stages) {
    double r = (double)decimation;
    return -20 * (double)stages * log10(sin(M_PI * frequency) / (r * sin(M_PI * frequency / r)));
}

bool sb_add_cic(sb_chain *chain, int64_t decimation, int64_t stages, const sb_sum_options *integer,
                sb_error *err) {
    if (!check_size(decimation, stages, integer->rules.bits, err))
        return false;
    const sb_taps *taps = make_taps(decimation, stages, integer->rules.bits, chain->pool, err);
    sb_stage *stage = taps ? sb_add_fir(chain, taps, sb_whole(decimation), 0, integer, err) : NULL;
    if (!stage)
        return false;
    sb_explain(stage->log, "%lld stages: at %s the droop is %.3g dB, and aliases are %.1f dB down",
               (long long)stages, sb_hertz(sb_scale(stage->out.rate, 1, 8)).text,
               loss_at(1.0 / 8, decimation, stages), loss_at(7.0 / 8, decimation, stages));
    return sb_set_key(&stage->out, decimation_key, sb_exact(sb_whole(decimation)).text, stage->pool,
                      err) &&
           sb_set_key(&stage->out, stages_key, sb_exact(sb_whole(stages)).text, stage->pool, err);
}

// The key's value if it is a whole number from 1 to `most`, else 0.
static int64_t whole_key(const sb_header *header, const char *name, int64_t most) {
    sb_ratio value = sb_key_ratio(header, name);
    return sb_is_whole(value) && value.num >= 1 && value.num <= most ? (int64_t)value.num : 0;
}

void sb_undo_cic_droop(sb_filter_needs *needs, const sb_header *in) {
    int64_t decimation = whole_key(in, decimation_key, SB_MAX_FACTOR);
    int64_t stages = whole_key(in, stages_key, SB_MOST_CIC_STAGES);
    if (decimation && stages) {
        needs->cic_decimation = decimation;
        needs->cic_stages = stages;
    }
}
