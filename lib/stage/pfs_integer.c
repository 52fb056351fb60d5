#include "stage/firmware.h"

#include "kernel/code_fold.h"
#include "kernel/quantize.h"
#include "stage/integer.h"
#include "stage/pfs.h"
#include "stream/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 512 };
enum { AT_PRODUCT, AT_SUM, AT_OUTPUT };

typedef struct {
    sb_integer_options rules;
    size_t size, row, depth; // steps and numbers in a block, and blocks in a window
    const int32_t *taps;     // [oldest block first][number]
    int tap_bits, sum_bits, drop;
    bool sums_fit;
    const sb_code_fold_kernels *folds;
    const sb_quantize_kernels *drops; // NULL if the widths do not suit them
} prefilter;

static sb_wide fit_at(const sb_stage *stage, const sb_work *work, size_t at, int point, sb_wide x) {
    const prefilter *self = stage->state;
    sb_fitting rule = self->rules.overflow;
    sb_wide fitted =
        sb_fit(x, point == AT_OUTPUT ? stage->out.bits : self->sum_bits,
               point == AT_SUM ? rule : sb_inner_fitting(rule), &work->overflows[point]);
    if (fitted != x)
        sb_flags_add(work->raised, sb_flag_number(&stage->out, work->first, at, SB_FLAG_SATURATED));
    return fitted;
}

static void *output_at(const sb_stage *stage, const sb_work *work, size_t at) {
    return (char *)work->out + at * sb_number_bytes(&stage->out);
}

static void store_sums(const sb_stage *stage, const sb_work *work, size_t at, const sb_wide *sums,
                       size_t count) {
    const prefilter *self = stage->state;
    int64_t codes[CHUNK];
    for (size_t n = 0; n < count; n++) {
        sb_wide sum = fit_at(stage, work, at + n, AT_SUM, sums[n]);
        sum = sb_drop(sum, self->drop, self->rules.round);
        codes[n] = (int64_t)fit_at(stage, work, at + n, AT_OUTPUT, sum);
    }
    sb_store_codes(&stage->out, codes, count, output_at(stage, work, at));
}

// Where number `at` of the call lies in its block.
static size_t column_of(const prefilter *self, const sb_work *work, size_t at) {
    size_t first = (size_t)sb_mod(work->first, (int64_t)self->size) * (self->row / self->size);
    return (first + at) % self->row;
}

static void filter_any(const sb_stage *stage, const sb_work *work) {
    const prefilter *self = stage->state;
    size_t total = work->count * sb_step_numbers(&stage->in), bytes = sb_number_bytes(&stage->in);
    for (size_t at = 0, count; at < total; at += count) {
        size_t column = column_of(self, work, at);
        count = SB_MIN(SB_MIN(total - at, self->row - column), CHUNK);
        sb_wide sums[CHUNK];
        memset(sums, 0, count * sizeof *sums);
        for (size_t t = 0; t < self->depth; t++) {
            int64_t codes[CHUNK];
            sb_load_codes(&stage->in, (const char *)work->in + (t * self->row + at) * bytes, count,
                          codes);
            for (size_t n = 0; n < count; n++) {
                sb_wide product = (sb_wide)codes[n] * self->taps[t * self->row + column + n];
                sums[n] += fit_at(stage, work, at + n, AT_PRODUCT, product);
            }
        }
        store_sums(stage, work, at, sums, count);
    }
}

// False if anything overflows.
static bool drop_quickly(const sb_stage *stage, const int32_t *sums, size_t count, void *out) {
    const prefilter *self = stage->state;
    int32_t unused[CHUNK];
    sb_drop_rule check = {sizeof *sums, sizeof *unused, .bits = self->sum_bits};
    sb_drop_rule rule = {sizeof *sums, sb_number_bytes(&stage->out), self->drop, self->rules.round,
                         stage->out.bits};
    return self->drops && (self->sums_fit || self->drops->drop(&check, sums, count, unused)) &&
           self->drops->drop(&rule, sums, count, out);
}

static void filter_short(const sb_stage *stage, const sb_work *work) {
    const prefilter *self = stage->state;
    size_t total = work->count * sb_step_numbers(&stage->in), bytes = sb_number_bytes(&stage->in);
    int32_t *sums = work->scratch;
    for (size_t at = 0; at < total;) {
        size_t column = column_of(self, work, at), width = SB_MIN(total - at, self->row - column);
        size_t rows = width == self->row ? (total - at) / width : 1;
        self->folds->fold(&(sb_code_fold_job){(const char *)work->in + at * bytes, bytes,
                                              self->taps + column, self->tap_bits, sums + at, rows,
                                              width, self->depth, self->row});
        at += rows * width;
    }
    for (size_t at = 0; at < total; at += CHUNK) {
        size_t count = SB_MIN(total - at, CHUNK);
        if (drop_quickly(stage, sums + at, count, output_at(stage, work, at)))
            continue;
        sb_wide wide[CHUNK];
        for (size_t n = 0; n < count; n++)
            wide[n] = sums[at + n];
        store_sums(stage, work, at, wide, count);
    }
}

static bool lay_out_taps(sb_stage *stage, const sb_taps *taps, sb_error *err) {
    prefilter *self = stage->state;
    size_t step = sb_step_numbers(&stage->in);
    int32_t *table = sb_alloc(stage->pool, taps->count, step * sizeof *table, err);
    for (size_t n = 0; table && n < taps->count * step; n++)
        table[n] = (int32_t)taps->codes[taps->count - 1 - n / step];
    self->taps = table;
    return table;
}

// Only the product of the two most negative codes can overflow, and only without backoff.
static bool products_fit(const sb_taps *taps, int backoff) {
    for (size_t n = 0; !backoff && n < taps->count; n++)
        if (taps->codes[n] == -((int64_t)1 << (taps->bits - 1)))
            return false;
    return true;
}

static int safe_backoff(sb_range sums, int product_bits, const sb_integer_options *rules) {
    int sum_bits = SB_MAX(sb_range_bits(sums), product_bits), bits = (int)rules->bits;
    sb_range rounded = {.high = sb_drop(sums.high, sum_bits - bits, rules->round)};
    return sum_bits - product_bits + (sb_range_bits(rounded) > bits);
}

static void choose_loops(sb_stage *stage, int exact_bits, bool plain_products) {
    prefilter *self = stage->state;
    stage->compute = filter_any;
    if (!plain_products || exact_bits > SB_MOST_DROP_BITS || sb_number_bytes(&stage->in) > 2)
        return;
    stage->compute = filter_short;
    stage->scratch_bytes = stage->tile * sb_step_numbers(&stage->in) * sizeof(int32_t);
    self->sums_fit = exact_bits <= self->sum_bits;
    self->folds = SB_KERNELS(sb_code_fold, sb_cpu_path());
    if (self->drop >= 0 && self->sum_bits <= SB_MOST_DROP_BITS)
        self->drops = SB_KERNELS(sb_quantize, sb_cpu_path());
}

bool sb_add_integer_pfs(sb_chain *chain, const sb_bank_options *bank,
                        const sb_integer_pfs_options *options, sb_error *err) {
    static const char *const points[] = {"the products", "the sum", "the rounding", NULL};
    if (!sb_need_voltages(sb_chain_header(chain), err) ||
        !sb_chain_need_numbers(chain, &(sb_sum_options){options->rules}, err))
        return false;
    const sb_taps *taps = sb_pfs_taps(chain, bank, SB_USUAL_COEFF_BITS, err);
    sb_stage *stage = taps ? sb_chain_add(chain, sizeof(prefilter), err) : NULL;
    if (!stage)
        return false;
    size_t size = (size_t)bank->size;
    sb_range sums = sb_range_filtered(sb_range_of(&stage->in), taps, size);
    int bits = (int)options->rules.bits, product_bits = stage->in.bits + taps->bits - 1;
    int safe = safe_backoff(sums, product_bits, &options->rules);
    int backoff = options->backoff == SB_NOT_GIVEN ? safe : (int)options->backoff;
    prefilter *self = stage->state;
    *self = (prefilter){.rules = options->rules,
                        .size = size,
                        .row = size * sb_step_numbers(&stage->in),
                        .depth = taps->count / size,
                        .tap_bits = taps->bits,
                        .sum_bits = product_bits + backoff,
                        .drop = product_bits + backoff - bits};
    sb_header_set_integer(&stage->out, bits, ldexp(sums.unit, self->drop));
    stage->overflow_names = points;
    if (!sb_pfs_shape(stage, size, taps->count, err) || !lay_out_taps(stage, taps, err))
        return false;
    choose_loops(stage, sb_range_bits(sums), products_fit(taps, backoff));
    sb_explain(stage->log, "%d-bit input; %d-bit taps; backoff %d (%d is always safe); %d-bit sums",
               stage->in.bits, taps->bits, backoff, safe, self->sum_bits);
    sb_explain(stage->log, "%d low %s; %d-bit output, of step %.9g", abs(self->drop),
               self->drop < 0 ? "zeros appended" : "bits dropped", bits, stage->out.scale);
    return true;
}
