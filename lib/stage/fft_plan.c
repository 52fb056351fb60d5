#include "stage/fft_plan.h"

#include "design/portable.h"
#include "stage/integer.h"

#include <math.h>
#include <string.h>

// A sum needs one bit, and turning a complex value half of one.
enum { SAFE_GUARD = 2 };

static int32_t twiddle_code(double value, int bits, sb_twiddle_rule rule) {
    double top = ldexp(1, bits - 1);
    if (rule == SB_TWIDDLES_ASTRON)
        return (int32_t)floor(value * (top - 1) - (value < 0 ? 0.5 : 0));
    double code = rule == SB_TWIDDLES_CASPER ? rint(trunc(value * top * 8) / 8) : rint(value * top);
    return (int32_t)fmin(code, top - 1);
}

static int32_t *make_twiddles(size_t size, int bits, sb_twiddle_rule rule, sb_pool *pool,
                              sb_error *err) {
    int32_t *table = sb_alloc(pool, size, sizeof *table, err);
    int32_t unit = (int32_t)1 << (SB_RADIX2_BITS - bits);
    for (size_t k = 0; table && k < size / 2; k++) {
        double turns = (double)k / (double)size;
        table[k] = twiddle_code(sb_cos_turns(turns), bits, rule) * unit;
        table[size / 2 + k] = twiddle_code(-sb_sin_turns(turns), bits, rule) * unit;
        if (rule == SB_TWIDDLES_ASTRON && 4 * k == size)
            table[k] = -unit;
    }
    return table;
}

static const int32_t *twiddles_for_run(const int32_t *table, size_t size, size_t run, sb_pool *pool,
                                       sb_error *err) {
    if (run == 1 || run >= SB_RADIX2_LONG_RUN)
        return table;
    int32_t *repeated = sb_alloc(pool, size, sizeof *repeated, err);
    for (size_t i = 0; repeated && i < size; i++)
        repeated[i] = table[i - i % run];
    return repeated;
}

static void halve_all_but_last(sb_fft_plan *plan, int unhalved) {
    for (int i = 0; i < plan->stage_count; i++)
        plan->stages[i].halves = i < plan->stage_count - unhalved;
}

static bool read_schedule(sb_fft_plan *plan, const char *schedule, sb_error *err) {
    if (!strcmp(schedule, "all") || !strcmp(schedule, "none")) {
        halve_all_but_last(plan, *schedule == 'a' ? 0 : plan->stage_count);
        return true;
    }
    if (strlen(schedule) != (size_t)plan->stage_count)
        return sb_refuse(err,
                         "--schedule %.40s has %zu digits, but %d points take %d stages; give one "
                         "digit for each",
                         schedule, strlen(schedule), 1 << plan->stage_count, plan->stage_count);
    for (int i = 0; i < plan->stage_count; i++)
        plan->stages[i].halves = schedule[i] == '1';
    return true;
}

// `spare` is how much wider the stages are than the input. What the options leave open is chosen so
// that nothing can overflow, though a schedule that is given never costs the input a bit that fits.
static bool choose_scaling(sb_fft_plan *plan, int spare, const sb_integer_fft_options *options,
                           sb_error *err) {
    bool guarded = options->guard != SB_NOT_GIVEN;
    plan->in_shift = spare - (guarded ? (int)options->guard : SAFE_GUARD);
    if (options->schedule && !read_schedule(plan, options->schedule, err))
        return false;
    if (options->schedule && !guarded) {
        for (int i = 0; i + 1 < plan->stage_count; i++)
            plan->in_shift -= !plan->stages[i].halves;
        plan->in_shift = SB_MAX(plan->in_shift, SB_MIN(spare, 0));
    }
    if (options->in_shift != SB_NOT_GIVEN)
        plan->in_shift = (int)options->in_shift;
    // The last stage's halving comes after its sums, so it would guard nothing.
    if (!options->schedule)
        halve_all_but_last(plan,
                           guarded ? (int)options->guard : spare - plan->in_shift - SAFE_GUARD + 1);
    return true;
}

static bool check_probes(const sb_fft_plan *plan, const sb_probe *probes, sb_error *err) {
    for (int i = plan->stage_count + 1; i <= SB_MOST_STAGES; i++)
        if (probes[i].dump || probes[i].cut_bits)
            return sb_refuse(err, "--%s-stage %d: %d points take only %d stages; name one of those",
                             probes[i].dump ? "dump" : "cut", i, 1 << plan->stage_count,
                             plan->stage_count);
    return true;
}

bool sb_plan_integer_fft(sb_fft_plan *plan, const sb_chain *chain, size_t size,
                         const sb_integer_fft_options *options, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    int bits = (int)options->rules.bits;
    int twiddle_bits =
        options->twiddle_bits ? (int)options->twiddle_bits : SB_MAX(bits, SB_USUAL_TWIDDLE_BITS);
    if (!sb_is_power_of_two(size))
        return sb_refuse(err,
                         "integer mode needs a power of two, not %zu points; use --size %zu, or "
                         "ospfb --bits, which takes any",
                         size, (size_t)1 << sb_ceil_log2(size));
    *plan = (sb_fft_plan){.stage_count = sb_ceil_log2(size)};
    if (!choose_scaling(plan, bits - in->bits, options, err) ||
        !check_probes(plan, options->probes, err))
        return false;
    if (in->bits + plan->in_shift < 1)
        return sb_refuse(err,
                         "a shift of %d leaves nothing of the %d-bit input; use more --bits, "
                         "or a higher --in-shift",
                         plan->in_shift, in->bits);
    const int32_t *table =
        make_twiddles(size, twiddle_bits, options->twiddle_rule, chain->pool, err);
    if (!table)
        return false;
    plan->scales[0] = ldexp(in->scale, -plan->in_shift);
    sb_explain(chain->log,
               "%d-bit input, shifted by %d, leaves %d guard bits of %d; %d-bit twiddles", in->bits,
               plan->in_shift, bits - in->bits - plan->in_shift, bits, twiddle_bits);
    for (int i = 0; i < plan->stage_count; i++) {
        sb_radix2_stage *stage = &plan->stages[i];
        size_t run = (size_t)1 << i;
        *stage = (sb_radix2_stage){.size = size,
                                   .run = run,
                                   .twiddles = twiddles_for_run(table, size, run, chain->pool, err),
                                   .bits = bits,
                                   .halves = stage->halves,
                                   .round = options->rules.round,
                                   .product_round = options->product_round,
                                   .fit = sb_inner_fitting(options->rules.overflow),
                                   .product_fit = options->rules.overflow};
        if (!stage->twiddles)
            return false;
        plan->scales[i + 1] = ldexp(plan->scales[i], stage->halves);
        sb_explain(chain->log, "stage %d, of span %zu: sums and products of %d bits, %s; step %.9g",
                   i + 1, size / run, bits,
                   stage->halves ? sb_format("halved to %d", bits - 1).text : "not halved",
                   plan->scales[i + 1]);
    }
    return true;
}
