#include "stage/firmware.h"

#include "kernel/radix2.h"
#include "stage/bins.h"
#include "stage/integer.h"
#include "stream/values.h"

#include <string.h>

typedef struct {
    sb_parting parting;
    sb_fitting overflow;
    sb_list bins;                     // at each position; none in natural order
    const sb_radix2_kernels *kernels; // NULL if the codes are too wide for them
} parter;

static const char *in_natural_order(const parter *self, const char *z, char *room) {
    size_t bytes = 2 * self->parting.bytes;
    for (size_t at = 0; at < self->bins.count; at++)
        memcpy(room + self->bins.items[at] * bytes, z + at * bytes, bytes);
    return self->bins.count ? room : z;
}

// Writes A or B at number `at` of the output, and flags what overflows.
static void part_slowly(const sb_stage *stage, const sb_work *work, const char *z, bool is_b,
                        size_t at) {
    const parter *self = stage->state;
    sb_parting p = self->parting;
    for (size_t bin = 0; bin < p.bins; bin++, at += 2) {
        int64_t x[2], y[2], codes[2];
        sb_wide sums[4];
        sb_load_codes(&stage->in, z + 2 * bin * p.bytes, 2, x);
        sb_load_codes(&stage->in, z + 2 * ((p.size - bin) % p.size) * p.bytes, 2, y);
        sb_parted_sums(x, y, sums);
        for (size_t n = 0; n < 2; n++) {
            sb_wide half = sb_drop(sums[(is_b ? 2 : 0) + n], 1, p.round);
            codes[n] = (int64_t)sb_fit(half, p.bits, self->overflow, work->overflows);
            if (codes[n] != half)
                sb_flags_add(work->raised,
                             sb_flag_number(&stage->out, work->first, at, SB_FLAG_SATURATED));
        }
        sb_store_codes(&stage->out, codes, 2, (char *)work->out + at * p.bytes);
    }
}

static void compute(const sb_stage *stage, const sb_work *work) {
    const parter *self = stage->state;
    sb_parting p = self->parting;
    size_t groups = stage->in.channels / p.size, inputs = stage->out.inputs;
    const char *in = work->in;
    char *out = work->out, *room = work->scratch, *unwanted = room + 2 * p.size * p.bytes;
    for (size_t step = 0; step < work->count; step++)
        for (size_t input = 0; input < inputs; input += 2)
            for (size_t group = 0; group < groups; group++, in += 2 * p.size * p.bytes) {
                size_t a = 2 * p.bins * ((step * inputs + input) * groups + group);
                size_t b = a + 2 * p.bins * groups;
                bool has_b = input + 1 < inputs;
                const char *z = in_natural_order(self, in, room);
                if (self->kernels && self->kernels->part(&p, z, out + a * p.bytes,
                                                         has_b ? out + b * p.bytes : unwanted))
                    continue;
                part_slowly(stage, work, z, false, a);
                if (has_b)
                    part_slowly(stage, work, z, true, b);
            }
}

static bool add_integer(sb_chain *chain, bool nyquist, const sb_integer_options *rules,
                        sb_error *err) {
    static const char *const points[] = {"the halving", NULL};
    sb_stage *stage = sb_chain_add(chain, sizeof(parter), err);
    if (!stage || !sb_separate_shape(stage, nyquist, err))
        return false;
    const sb_header *in = &stage->in;
    size_t size = in->spectrum.size, bytes = sb_number_bytes(in);
    bool inherits = !rules->overflow && sb_key_text(in, SB_WRAPS_HINT);
    parter *self = stage->state;
    *self = (parter){{size, stage->out.spectrum.bins, bytes, in->bits, rules->round},
                     inherits ? SB_FIT_WRAP : sb_inner_fitting(rules->overflow)};
    if (in->bits <= SB_RADIX2_BITS)
        self->kernels = SB_KERNELS(sb_radix2, sb_cpu_path());
    stage->compute = compute;
    stage->scratch_bytes = 4 * (size + 1) * bytes;
    stage->overflow_names = points;
    sb_explain(stage->log, "%d-bit input; sums of %d bits, halved to %d; overflow %s", in->bits,
               in->bits + 1, in->bits, self->overflow == SB_FIT_WRAP ? "wraps" : "saturates");
    return in->spectrum.order == SB_NATURAL ||
           sb_list_bins(in->spectrum.order, size, size, &self->bins, stage->pool, err);
}

bool sb_add_any_separate(sb_chain *chain, bool nyquist, const sb_integer_options *rules,
                         sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    const char *given = rules->round ? "round" : rules->overflow ? "overflow" : NULL;
    if (!in->spectrum.paired || !(given || sb_has_plain_codes(in)))
        return sb_add_separate(chain, nyquist, err);
    if (!in->bits)
        return sb_fail(err,
                       "--%s is for integers, and the input is float; give --bits to fft, or "
                       "leave out --%s and any preset that sets it",
                       given, given);
    return sb_chain_need_numbers(chain, &(sb_sum_options){{in->bits}}, err) &&
           add_integer(chain, nyquist, rules, err);
}
