// Each window is folded into one block, with sample i in column i mod N. The block meets the
// phasors term by term, since a fast transform would have to round between its stages.
#include "stage/ospfb_integer.h"

#include "stage/branch.h"
#include "stage/phasor.h"
#include "stage/tune.h"
#include "stream/values.h"

typedef struct {
    sb_ospfb_plan plan;
    sb_narrowing narrowing;
    const int32_t *phasors; // re, im of exp(-2j*pi*n/N)
    const int32_t *factors; // the same for each output channel's constant phase; or NULL
} bank;

// One real signal, whose window has a code every `stride` numbers.
static void fold(const sb_stage *stage, const sb_work *work, sb_branch branch,
                 const int64_t *window, size_t stride, sb_wide *block) {
    const sb_ospfb_plan *plan = &((const bank *)stage->state)->plan;
    size_t up = (size_t)stage->geometry.up;
    size_t column = (size_t)sb_mod(work->in_first + (int64_t)branch.oldest, (int64_t)plan->size);
    for (size_t n = 0; n < plan->size; n++)
        block[n] = 0;
    for (size_t k = 0; k < branch.length; k++, column = column + 1 == plan->size ? 0 : column + 1)
        block[column] +=
            (sb_wide)plan->taps->codes[branch.first_tap + (branch.length - 1 - k) * up] *
            window[(branch.oldest + k) * stride];
}

static void transform(const bank *self, const sb_wide *block, size_t bin, sb_wide sum[2]) {
    size_t size = self->plan.size;
    sb_wide re = 0, im = 0;
    for (size_t n = 0, at = 0; n < size; n++, at += at + bin < size ? bin : bin - size) {
        re += block[n] * self->phasors[2 * at];
        im += block[n] * self->phasors[2 * at + 1];
    }
    sum[0] = re;
    sum[1] = im;
}

// The sums of all the bins of one input channel.
static void filter_lane(const sb_stage *stage, const sb_work *work, sb_branch branch,
                        const int64_t *window, sb_wide *block, sb_wide *sums) {
    const bank *self = stage->state;
    sb_list bins = self->plan.bins;
    fold(stage, work, branch, window, sb_step_numbers(&stage->in), block);
    for (size_t j = 0; j < bins.count; j++)
        transform(self, block, bins.items[j], sums + 2 * j);
    if (!stage->in.is_complex)
        return;
    fold(stage, work, branch, window + 1, sb_step_numbers(&stage->in), block);
    for (size_t j = 0; j < bins.count; j++) {
        sb_wide of_imaginary[2];
        transform(self, block, bins.items[j], of_imaginary);
        sums[2 * j] -= of_imaginary[1];
        sums[2 * j + 1] += of_imaginary[0];
    }
}

static void compute(const sb_stage *stage, const sb_work *work) {
    const bank *self = stage->state;
    const sb_header *in = &stage->in;
    size_t lanes = in->inputs * in->channels, bins = self->plan.bins.count;
    sb_wide *block = work->scratch, *sums = block + self->plan.size;
    int64_t *window = (int64_t *)(sums + stage->tile * sb_step_numbers(&stage->out));
    sb_load_codes(in, work->in, work->in_count * sb_step_numbers(in), window);
    for (size_t step = 0; step < work->count; step++) {
        sb_branch branch =
            sb_branch_of(&stage->geometry, work->first + (int64_t)step, work->in_first);
        for (size_t lane = 0; lane < lanes; lane++)
            filter_lane(stage, work, branch, window + (lane << in->is_complex), block,
                        sums + 2 * (step * lanes + lane) * bins);
    }
    for (size_t n = 0; self->factors && n < work->count * lanes * bins; n++) {
        const int32_t *factor = self->factors + 2 * (n % stage->out.channels);
        sb_wide re = sums[2 * n], im = sums[2 * n + 1];
        sums[2 * n] = re * factor[0] - im * factor[1];
        sums[2 * n + 1] = re * factor[1] + im * factor[0];
    }
    sb_store_sums(&self->narrowing, stage, work, sums);
}

static bool make_phasors(sb_stage *stage, int bits, sb_error *err) {
    bank *self = stage->state;
    size_t size = self->plan.size;
    const sb_phase *phases;
    sb_phasors phasors;
    int32_t *table = sb_alloc(stage->pool, size, 2 * sizeof *table, err);
    if (!table || !sb_ospfb_phases(stage, &self->plan, &phases, err) ||
        !sb_phasors_init(&phasors, sb_whole(0), sb_fraction(-1, size), bits, stage->pool, err))
        return false;
    sb_phasors_fill(&phasors, 0, size, table);
    self->phasors = table;
    if (!phases)
        return true;
    int32_t *factors = sb_alloc(stage->pool, stage->out.channels, 2 * sizeof *factors, err);
    for (size_t c = 0; factors && c < stage->out.channels; c++)
        sb_integer_phasor(phases[c], bits, factors + 2 * c);
    self->factors = factors;
    return factors;
}

// The mixer of --grid-offset keeps every bit of its products, up to 64.
static bool add_shift(sb_chain *chain, sb_ratio shift, int twiddle_bits, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    int bits = sb_range_bits(sb_range_mixed(sb_range_of(in), in->is_complex, twiddle_bits));
    sb_sum_options exact = {{SB_MIN(bits, 64)}, .twiddle_bits = twiddle_bits};
    return sb_add_tune(chain, &(sb_tune_options){.grid_offset = shift, .integer = exact}, err);
}

bool sb_add_integer_ospfb(sb_chain *chain, const sb_ospfb_options *options,
                          const sb_sum_options *integer, sb_error *err) {
    int twiddle_bits = sb_twiddle_bits(integer);
    sb_ospfb_plan plan;
    if (!sb_need_voltages(sb_chain_header(chain), err) ||
        !sb_chain_need_numbers(chain, integer, err) ||
        !sb_plan_ospfb(chain, options, sb_coeff_bits(integer), &plan, err) ||
        (plan.shift.num && !add_shift(chain, plan.shift, twiddle_bits, err)))
        return false;
    sb_stage *stage = sb_chain_add(chain, sizeof(bank), err);
    if (!stage)
        return false;
    const sb_header *in = &stage->in;
    bank *self = stage->state;
    self->plan = plan;
    // The widths depend on the phases, and so on the shape; 64 bits give a tile that suits them
    // all.
    sb_header_set_integer(&stage->out, 64, 1);
    if (!sb_ospfb_shape(stage, &plan, err) || !make_phasors(stage, twiddle_bits, err))
        return false;
    sb_range sums = sb_range_mixed(sb_range_of(in), in->is_complex, twiddle_bits);
    sums = sb_range_filtered(sums, plan.taps, (size_t)plan.decimation.den);
    if (self->factors) // the range bounds the magnitude already, which turning keeps
        sums = sb_range_mixed(sums, false, twiddle_bits);
    stage->compute = compute;
    stage->scratch_bytes =
        (plan.size + stage->tile * sb_step_numbers(&stage->out)) * sizeof(sb_wide) +
        sb_stage_window_steps(stage) * sb_step_numbers(in) * sizeof(int64_t);
    return sb_plan_narrowing(&self->narrowing, stage, integer, sums, err);
}
