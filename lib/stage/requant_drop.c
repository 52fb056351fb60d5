// The firmware's output step.
#include "stage/requant.h"

#include "stream/values.h"

#include <math.h>

enum { CHUNK = 512 };

typedef struct {
    sb_quantizer quantizer;
    sb_drop_rule rule;
    const sb_quantize_kernels *kernels; // NULL if the codes are too wide for them
    int wrap_bits;                      // the firmware keeps only these after rounding; 0 keeps all
} dropper;

static int64_t fit_dropped(const sb_stage *stage, const sb_work *work, size_t at, sb_wide value) {
    const dropper *self = stage->state;
    sb_wide kept = value;
    if (self->wrap_bits)
        kept = sb_fit(value, self->wrap_bits, SB_FIT_WRAP, &work->overflows[1]);
    if (kept != value)
        sb_flags_add(work->raised, sb_flag_number(&stage->out, work->first, at, SB_FLAG_SATURATED));
    return sb_fit_code(&self->quantizer, stage, work, at, kept);
}

static void drop_bits(const sb_stage *stage, const sb_work *work) {
    const dropper *self = stage->state;
    size_t count = work->count * sb_step_numbers(&stage->in);
    for (size_t at = 0; at < count; at += CHUNK) {
        const void *in = (const char *)work->in + at * self->rule.in_bytes;
        void *out = (char *)work->out + at * self->rule.out_bytes;
        size_t now = SB_MIN(count - at, CHUNK);
        if (self->kernels && self->kernels->drop(&self->rule, in, now, out))
            continue;
        int64_t codes[CHUNK];
        sb_load_codes(&stage->in, in, now, codes);
        for (size_t n = 0; n < now; n++)
            codes[n] = fit_dropped(stage, work, at + n,
                                   sb_drop(codes[n], self->rule.drop, self->rule.round));
        sb_store_codes(&stage->out, codes, now, out);
    }
}

bool sb_add_drop(sb_chain *chain, int drop, const sb_code_options *options, sb_error *err) {
    static const char *const overflow_names[] = {"the output", "the rounding", NULL};
    const sb_header *in = sb_chain_header(chain);
    if (!in->bits)
        return sb_fail(err, "--drop needs integers, and the input is float; use --gain or --auto, "
                            "or give --bits to the tool before");
    if (!sb_has_plain_codes(in))
        return sb_fail(err, "--drop needs two's-complement codes, and the input has other levels; "
                            "use --gain or --auto");
    int left = in->bits - drop;
    if (left < 1)
        return sb_refuse(err, "--drop %d leaves nothing of %d bits; drop at most %d", drop,
                         in->bits, in->bits - 1);
    sb_code_options code = {options->integer, options->set ? options->set : SB_CODES_TWOS};
    if (!code.integer.bits)
        code.integer.bits = SB_MIN(left, 64);
    sb_stage *stage = sb_chain_add(chain, sizeof(dropper), err);
    dropper *self = stage ? stage->state : NULL;
    if (!self || !sb_quantizer_init(&self->quantizer, stage, &code, NULL, false, err))
        return false;
    self->rule = (sb_drop_rule){sb_number_bytes(&stage->in), sb_number_bytes(&stage->out), drop,
                                code.integer.round, SB_MIN(left, stage->out.bits)};
    if (drop >= 0 && SB_MAX(stage->in.bits, stage->out.bits) <= SB_MOST_DROP_BITS)
        self->kernels = SB_KERNELS(sb_quantize, sb_cpu_path());
    if (code.integer.overflow != SB_FIT_UNSET && code.integer.overflow != SB_FIT_SATURATE)
        self->wrap_bits = left;
    stage->out.scale = ldexp(stage->in.scale, drop);
    stage->overflow_names = overflow_names;
    stage->compute = drop_bits;
    sb_explain(stage->log, "%d bits in, %d after dropping %d, %d out; one code is %.9g",
               stage->in.bits, left, drop, stage->out.bits, stage->out.scale);
    return true;
}
