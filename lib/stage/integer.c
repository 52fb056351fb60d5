#include "stage/integer.h"

#include "stream/values.h"

#include <math.h>
#include <stdlib.h>

enum { BATCH = 256 };

bool sb_check_integer_options(const sb_integer_options *rules, const char *other, sb_error *err) {
    const char *given = rules->round ? "round" : rules->overflow ? "overflow" : other;
    return !given || rules->bits ||
           sb_refuse(err, "--%s belongs to integer mode; add --bits W", given);
}

bool sb_check_sum_options(const sb_sum_options *options, sb_error *err) {
    const char *other = options->drop.given     ? "drop"
                        : options->twiddle_bits ? "twiddle-bits"
                                                : NULL;
    if (!sb_check_integer_options(&options->rules, other, err))
        return false;
    if (options->rules.overflow == SB_FIT_CASPER)
        return sb_refuse(err, "--overflow casper-sat is a rule of CASPER's filterbank alone; use "
                              "saturate, wrap or keepsign");
    return true;
}

int sb_coeff_bits(const sb_sum_options *options) {
    return options->rules.bits ? SB_USUAL_COEFF_BITS : 0;
}

int sb_twiddle_bits(const sb_sum_options *options) {
    if (!options->rules.bits)
        return 0;
    return options->twiddle_bits ? (int)options->twiddle_bits : SB_USUAL_TWIDDLE_BITS;
}

static int64_t lowest_code(const sb_header *header) {
    return (int64_t) - ((sb_wide)1 << (header->bits - 1));
}

static void recode(const sb_stage *stage, const sb_work *work) {
    const sb_header *in = &stage->in;
    size_t total = work->count * sb_step_numbers(in);
    for (size_t done = 0; done < total; done += BATCH) {
        double values[BATCH];
        int64_t codes[BATCH];
        size_t count = SB_MIN(BATCH, total - done);
        sb_to_doubles(in, (const char *)work->in + done * sb_number_bytes(in), count, values);
        for (size_t n = 0; n < count; n++)
            codes[n] = llrint(values[n] / stage->out.scale);
        sb_store_codes(&stage->out, codes, count,
                       (char *)work->out + done * sb_number_bytes(&stage->out));
    }
}

// The levels of a stream, counted in half steps if any of them needs it, else in whole ones.
static bool range_of_levels(const sb_header *in, sb_range *range, sb_error *err) {
    int64_t lowest = lowest_code(in), highest = -(lowest + 1);
    int64_t codes[] = {lowest, lowest + 1, highest - (in->bits > 1), highest}; // or a whole table
    bool has_halves = false;
    *range = (sb_range){.unit = in->scale / 2};
    for (size_t n = 0; n < SB_COUNT(codes); n++) {
        double level = in->has_levels ? in->levels[codes[n] - lowest] : (double)codes[n] + in->bias;
        if (2 * level != floor(2 * level) || !(fabs(level) < 0x1p48))
            return sb_fail(err,
                           "integer mode needs levels that are whole or half steps, and the input "
                           "has %.9g; put `requant --bits 8 --auto` first, or leave out --bits",
                           level);
        has_halves |= level != floor(level);
        range->low = SB_MIN(range->low, (int64_t)(2 * level));
        range->high = SB_MAX(range->high, (int64_t)(2 * level));
    }
    if (!has_halves)
        *range = (sb_range){range->low / 2, range->high / 2, in->scale};
    return true;
}

// A stage of its own, because the filter needs a missing step, which is code 0, to have value 0.
static bool add_recoding(sb_chain *chain, sb_error *err) {
    sb_range range;
    if (!range_of_levels(sb_chain_header(chain), &range, err))
        return false;
    sb_stage *stage = sb_chain_add(chain, 0, err);
    if (!stage)
        return false;
    sb_header_set_integer(&stage->out, sb_range_bits(range), range.unit);
    stage->compute = recode;
    sb_explain(chain->log, "the levels of the %d-bit input become %d-bit integers", stage->in.bits,
               stage->out.bits);
    return sb_stage_set_geometry(stage, SB_POINTWISE, err);
}

bool sb_chain_need_numbers(sb_chain *chain, const sb_sum_options *options, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    if (!options->rules.bits)
        return sb_chain_need_floats(chain, err);
    if (!in->bits)
        return sb_fail(err, "--bits computes in integers, and the input is float; put `requant "
                            "--bits 16` first, or leave out --bits and any preset that sets it");
    return sb_has_plain_codes(in) || add_recoding(chain, err);
}

sb_range sb_range_of(const sb_header *header) {
    return (sb_range){lowest_code(header), -(lowest_code(header) + 1), header->scale};
}

// The range of a weighted sum whose positive and negative weights add up to these magnitudes.
static sb_range weighted(sb_range x, sb_wide positive, sb_wide negative) {
    sb_wide largest;
    if (x.too_wide || __builtin_mul_overflow(SB_MAX(x.high, -x.low), positive + negative, &largest))
        return (sb_range){.too_wide = true};
    return (sb_range){x.low * positive - x.high * negative, x.high * positive - x.low * negative,
                      x.unit};
}

sb_range sb_range_either_sign(sb_range range) {
    range.high = SB_MAX(range.high, -range.low);
    range.low = -range.high;
    return range;
}

sb_range sb_range_mixed(sb_range range, bool is_complex, int twiddle_bits) {
    sb_wide one = (sb_wide)1 << (twiddle_bits - 2);
    // |cos| + |sin| stays within 3/2, even after rounding.
    range = sb_range_either_sign(weighted(range, is_complex ? one * 3 / 2 : one, 0));
    range.unit /= (double)one;
    return range;
}

sb_range sb_range_filtered(sb_range range, const sb_taps *taps, size_t branches) {
    sb_range all = {.unit = range.unit * taps->step};
    for (size_t r = 0; r < SB_MIN(branches, taps->count); r++) {
        sb_wide positive = 0, negative = 0;
        for (size_t n = r; n < taps->count; n += branches) {
            positive += SB_MAX(taps->codes[n], 0);
            negative -= SB_MIN(taps->codes[n], 0);
        }
        sb_range one = weighted(range, positive, negative);
        all.low = SB_MIN(all.low, one.low);
        all.high = SB_MAX(all.high, one.high);
        all.too_wide |= one.too_wide;
    }
    return all;
}

int sb_range_bits(sb_range range) {
    int bits = 1;
    for (sb_wide rest = SB_MAX(range.high, -(range.low + 1)); rest > 0; rest /= 2)
        bits++;
    return bits;
}

bool sb_plan_narrowing(sb_narrowing *narrowing, sb_stage *stage, const sb_sum_options *options,
                       sb_range sums, sb_error *err) {
    static const char *const points[] = {"output", NULL};
    int sum_bits = sb_range_bits(sums), bits = (int)options->rules.bits;
    if (sums.too_wide || sum_bits > SB_MOST_SUM_BITS)
        return sb_refuse(err,
                         "exact sums of this %d-bit input would pass %d bits; narrow it with "
                         "requant, or use narrower taps",
                         stage->in.bits, SB_MOST_SUM_BITS);
    int drop = options->drop.given ? (int)options->drop.bits : sum_bits - bits;
    if (drop >= sum_bits)
        return sb_refuse(err, "--drop %d leaves nothing of a %d-bit sum; %d would fill the output",
                         drop, sum_bits, SB_MAX(sum_bits - bits, 0));
    *narrowing = (sb_narrowing){options->rules, drop};
    sb_header_set_integer(&stage->out, bits, ldexp(sums.unit, drop));
    stage->overflow_names = points;
    sb_explain(stage->log,
               "%d-bit input; exact sums of %d bits; %d low %s; %d-bit output, of step %.9g",
               stage->in.bits, sum_bits, abs(drop), drop < 0 ? "zeros appended" : "bits dropped",
               bits, stage->out.scale);
    return true;
}

void sb_store_sums(const sb_narrowing *narrowing, const sb_stage *stage, const sb_work *work,
                   const sb_wide *sums) {
    const sb_header *out = &stage->out;
    size_t total = work->count * sb_step_numbers(out);
    for (size_t done = 0; done < total; done += BATCH) {
        int64_t codes[BATCH];
        size_t count = SB_MIN(BATCH, total - done);
        for (size_t n = 0; n < count; n++) {
            sb_wide rounded = sb_drop(sums[done + n], narrowing->drop, narrowing->rules.round);
            codes[n] =
                (int64_t)sb_fit(rounded, out->bits, narrowing->rules.overflow, work->overflows);
            if (codes[n] != rounded)
                sb_flags_add(work->raised,
                             sb_flag_number(out, work->first, done + n, SB_FLAG_SATURATED));
        }
        sb_store_codes(out, codes, count, (char *)work->out + done * sb_number_bytes(out));
    }
}
