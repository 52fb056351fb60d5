// The transform is one stage of the chain, unless it has probes. Then it is cut into legs there,
// and between them flows an ordinary stream, whose channels are in the firmware's order.
#include "stage/fft_plan.h"

#include "stage/integer.h"
#include "stage/probe.h"
#include "stage/requant.h"

typedef struct {
    const sb_fft_plan *plan;
    const sb_radix2_kernels *kernels;
    size_t size;
    int first, end; // of the plan's stages
    bool pairs;     // of real inputs, in the first leg
    int shift;
    // Where the planes hold each channel of the input, and of the output. NULL for the input means
    // time samples, and for the output natural order.
    const uint32_t *in_places, *out_places;
} leg;

// Takes signal `lane` of the output's step to the planes at z, using those at `spare`.
static void load(const sb_stage *stage, const char *block, size_t lane, int32_t *z,
                 int32_t *spare) {
    const leg *self = stage->state;
    const sb_header *in = &stage->in;
    size_t size = self->size, bytes = sb_number_bytes(in);
    if (self->in_places) {
        self->kernels->load(block + 2 * lane * size * bytes, bytes, 2, 1, 0, size, spare);
        for (size_t n = 0; n < size; n++) {
            z[self->in_places[n]] = spare[n];
            z[size + self->in_places[n]] = spare[size + n];
        }
        return;
    }
    size_t at = lane << in->is_complex, apart = in->is_complex;
    if (self->pairs) {
        size_t input = lane / in->channels * 2;
        at = input * in->channels + lane % in->channels;
        apart = input + 1 < in->inputs ? in->channels : 0;
    }
    self->kernels->load(block + at * bytes, bytes, sb_step_numbers(in), apart, self->shift, size,
                        z);
}

static void store(const sb_stage *stage, const int32_t *z, int32_t *spare, size_t bins, void *out) {
    const leg *self = stage->state;
    for (size_t n = 0; self->out_places && n < bins; n++) {
        spare[n] = z[self->out_places[n]];
        spare[self->size + n] = z[self->size + self->out_places[n]];
    }
    self->kernels->store(self->out_places ? spare : z, self->size, bins,
                         sb_number_bytes(&stage->out), out);
}

static size_t signals_per_input(const sb_stage *stage) {
    const leg *self = stage->state;
    return stage->in.channels / (self->in_places ? self->size : 1);
}

static void compute(const sb_stage *stage, const sb_work *work) {
    const leg *self = stage->state;
    size_t signals = signals_per_input(stage), bins = stage->out.channels / signals;
    size_t block_bytes = (size_t)stage->geometry.down * sb_step_bytes(&stage->in);
    int32_t *planes[] = {work->scratch, (int32_t *)work->scratch + 2 * self->size};
    char *out = work->out;
    for (size_t step = 0; step < work->count; step++)
        for (size_t lane = 0; lane < stage->out.inputs * signals; lane++) {
            load(stage, (const char *)work->in + step * block_bytes, lane, planes[0], planes[1]);
            bool overflowed = false, side = 0;
            for (int i = self->first; i < self->end; i++, side = !side) {
                uint64_t count =
                    self->kernels->stage(&self->plan->stages[i], planes[side], planes[!side]);
                work->overflows[i] += count;
                overflowed |= count > 0;
            }
            store(stage, planes[side], planes[!side], bins, out);
            out += 2 * bins * sb_number_bytes(&stage->out);
            int64_t index = work->first + (int64_t)step;
            if (overflowed)
                sb_flags_add(work->raised, (sb_flag){index, index + 1, (uint32_t)(lane / signals),
                                                     1, (uint32_t)(lane % signals * bins),
                                                     (uint32_t)bins, SB_FLAG_SATURATED});
        }
}

static void route_between_legs(const sb_stage *stage, sb_flag flag, sb_flags *out) {
    uint32_t size = (uint32_t)((const leg *)stage->state)->size;
    uint32_t bins = (uint32_t)(stage->out.channels / signals_per_input(stage));
    uint32_t end = (flag.channel + flag.channels + size - 1) / size * bins;
    flag.channel = flag.channel / size * bins;
    flag.channels = end - flag.channel;
    sb_flags_add(out, flag);
}

// Where the planes hold each value of the firmware's in-place order, after so many stages.
static const uint32_t *firmware_places(size_t size, int stages, sb_pool *pool, sb_error *err) {
    uint32_t *places = sb_alloc(pool, size, sizeof *places, err);
    size_t blocks = (size_t)1 << stages, span = size / blocks;
    for (size_t n = 0; places && n < size; n++)
        places[n] = (uint32_t)(n % span * blocks + sb_bit_reverse(n / span, blocks));
    return places;
}

// A stream between legs is labelled as a whole spectrum in bit-reversed order, which it becomes.
static bool shape_between_legs(sb_stage *stage, const sb_fft_options *fft, sb_error *err) {
    bool is_complex = stage->in.is_complex;
    sb_fft_options whole = {fft->size, fft->pair && !is_complex, .order = SB_BITREV};
    sb_transform_shape unused;
    stage->in.is_complex = !whole.pair;
    bool ok = sb_fft_shape(stage, &whole, &unused, err);
    stage->in.is_complex = is_complex;
    return ok;
}

// What every leg needs to know.
typedef struct {
    const sb_fft_options *fft;
    sb_stage whole; // the transform as one stage, outside the chain
    sb_transform_shape shape;
    sb_fft_plan plan;
    int shift; // that is left for the first leg to do
    const uint32_t *places;
    const char *points[SB_MOST_STAGES + 1];
} layout;

static bool add_leg(sb_chain *chain, layout *r, int first, int end, bool is_last, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(leg), err);
    if (!stage)
        return false;
    size_t size = r->shape.size;
    leg *self = stage->state;
    *self = (leg){&r->plan, SB_KERNELS(sb_radix2, sb_cpu_path()), size,     first,
                  end,      r->shape.kind == SB_PAIRED_SIGNALS,   r->shift, r->places};
    sb_header_set_integer(&stage->out, r->whole.out.bits, r->plan.scales[end]);
    sb_transform_shape unused;
    if (self->in_places) {
        stage->route = route_between_legs;
        if (is_last)
            stage->out = r->whole.out;
    } else if (is_last ? !sb_fft_shape(stage, r->fft, &unused, err)
                       : !shape_between_legs(stage, r->fft, err)) {
        return false;
    }
    stage->out.scale = r->plan.scales[end];
    stage->compute = compute;
    stage->scratch_bytes = 4 * size * sizeof(int32_t);
    stage->overflow_names = r->points;
    if (is_last) {
        self->out_places = r->fft->order == SB_NATURAL ? NULL : r->shape.bins.items;
        return true;
    }
    return (self->out_places = r->places = firmware_places(size, end, chain->pool, err));
}

// A shift that loses nothing is left to the first leg.
static bool add_shift(sb_chain *chain, layout *r, const sb_integer_options *rules, sb_error *err) {
    static const char *const points[] = {"the input", "the input's rounding", NULL};
    int shift = r->plan.in_shift;
    if (shift >= 0 && sb_chain_header(chain)->bits + shift <= rules->bits) {
        r->shift = shift;
        return true;
    }
    // A code that rounds up past the top of what is left may use the guard bits; it must not wrap.
    bool has_room = sb_chain_header(chain)->bits + shift < rules->bits;
    sb_fitting fit = has_room ? SB_FIT_SATURATE : sb_inner_fitting(rules->overflow);
    sb_code_options code = {{rules->bits, rules->round, fit}};
    if (!sb_add_drop(chain, -shift, &code, err))
        return false;
    chain->last->overflow_names = points;
    return true;
}

static bool add_legs(sb_chain *chain, layout *r, const sb_probe *probes, sb_error *err) {
    int first = 0;
    for (int end = 0; end <= r->plan.stage_count; end++) {
        sb_probe probe = probes[end];
        if (!probe.cut_bits && !probe.dump)
            continue;
        if (!add_leg(chain, r, first, end, false, err) ||
            (probe.cut_bits && !sb_add_cut(chain, (int)probe.cut_bits, err)) ||
            (probe.dump && !sb_add_tee(chain, probe.dump, err)))
            return false;
        first = end;
    }
    return add_leg(chain, r, first, r->plan.stage_count, true, err);
}

bool sb_add_integer_fft(sb_chain *chain, const sb_fft_options *fft,
                        const sb_integer_fft_options *options, sb_error *err) {
    layout *r = sb_alloc(chain->pool, 1, sizeof *r, err);
    if (!r || !sb_need_voltages(sb_chain_header(chain), err) ||
        !sb_chain_need_numbers(chain, &(sb_sum_options){options->rules}, err))
        return false;
    const sb_header *in = sb_chain_header(chain);
    *r = (layout){fft, {.in = *in, .out = *in, .pool = chain->pool}};
    sb_header_set_integer(&r->whole.out, (int)options->rules.bits, in->scale);
    if (!sb_fft_shape(&r->whole, fft, &r->shape, err) ||
        !sb_plan_integer_fft(&r->plan, chain, r->shape.size, options, err))
        return false;
    for (int i = 0; i < r->plan.stage_count; i++)
        if (!(r->points[i] = sb_print(chain->pool, err, "stage %d", i + 1)))
            return false;
    if (!add_shift(chain, r, &options->rules, err) || !add_legs(chain, r, options->probes, err))
        return false;
    bool wraps = sb_inner_fitting(options->rules.overflow) == SB_FIT_WRAP;
    return !(wraps && r->shape.kind == SB_PAIRED_SIGNALS) ||
           sb_set_key(&chain->last->out, SB_WRAPS_HINT, "yes", chain->pool, err);
}
