#include "stage/requant.h"

#include "stage/level.h"
#include "stage/span.h"
#include "stream/values.h"

#include <math.h>

enum {
    CHUNK = 1024,
    MOST_FLOAT_BITS = 8, // such a code times a 16-bit scale is still exact as a float
    LARGEST_SHIFT = 100,
};

static void quantize(const sb_stage *stage, const sb_work *work) {
    const sb_quantizer *quantizer = stage->state;
    const sb_header *in = &stage->in;
    size_t count = work->count * sb_step_numbers(in);
    if (!in->bits) {
        sb_quantize_floats(quantizer, stage, work, 0, work->in, count);
        return;
    }
    for (size_t at = 0; at < count; at += CHUNK) {
        const void *codes = (const char *)work->in + at * sb_number_bytes(in);
        size_t now = SB_MIN(count - at, CHUNK);
        if (in->bits <= MOST_FLOAT_BITS) {
            sb_to_floats(in, codes, now, work->scratch);
            sb_quantize_floats(quantizer, stage, work, at, work->scratch, now);
        } else {
            sb_to_doubles(in, codes, now, work->scratch);
            sb_quantize_doubles(quantizer, stage, work, at, work->scratch, now);
        }
    }
}

static bool check_length(sb_ratios list, const char *option, const sb_header *in, sb_error *err) {
    size_t lanes = in->inputs * in->channels;
    if (list.count <= 1)
        return true;
    if (list.count != in->channels && list.count != in->inputs && list.count != lanes)
        return sb_refuse(err,
                         "%s has %zu values for %zu inputs x %zu channels; give one, or one "
                         "for each channel",
                         option, list.count, in->inputs, in->channels);
    return sb_need_unpaired(in, err);
}

static double value_for(sb_ratios list, const sb_header *in, size_t lane, double absent) {
    if (!list.count)
        return absent;
    bool by_input = list.count == in->inputs && list.count != in->channels;
    return sb_to_double(list.items[by_input ? lane / in->channels : lane % list.count]);
}

static const double *make_gains(const sb_stage *stage, const sb_requant_options *options,
                                sb_error *err) {
    const sb_header *in = &stage->in;
    size_t lanes = in->inputs * in->channels;
    if (!check_length(options->gain, "--gain", in, err) ||
        !check_length(options->scale, "--scale", in, err) ||
        !check_length(options->shift, "--shift", in, err))
        return NULL;
    double *gains = sb_alloc(stage->pool, lanes, sizeof *gains, err);
    if (!gains)
        return NULL;
    double least = INFINITY, most = -INFINITY;
    for (size_t lane = 0; lane < lanes; lane++) {
        gains[lane] =
            ldexp(value_for(options->gain, in, lane, 1) * value_for(options->scale, in, lane, 1),
                  (int)value_for(options->shift, in, lane, 0));
        least = fmin(least, gains[lane]);
        most = fmax(most, gains[lane]);
    }
    if (least != most)
        sb_explain(stage->log, "gains from %.9g to %.9g", least, most);
    else if (!options->automatic)
        sb_explain(stage->log, "gain %.9g", least);
    return gains;
}

static bool add_level(sb_chain *chain, const sb_requant_options *options, sb_error *err) {
    sb_level_options level = {.rms = sb_best_gaussian_rms(&options->code),
                              .repeats = sb_has_value(options->every.value)};
    sb_quantity span = level.repeats ? options->every : options->span;
    if (sb_has_value(span.value) &&
        !sb_span_steps(chain, span, level.repeats ? "--every" : "--span", &level.steps, err))
        return false;
    return sb_need_unpaired(sb_chain_header(chain), err) && sb_add_level(chain, &level, err);
}

bool sb_check_requant_options(const sb_requant_options *options, sb_error *err) {
    for (size_t n = 0; n < options->shift.count; n++) {
        sb_ratio shift = options->shift.items[n];
        if (!sb_is_whole(shift) || shift.num < -LARGEST_SHIFT || shift.num > LARGEST_SHIFT)
            return sb_refuse(err,
                             "--shift %.9g is not a whole number from -%d to %d; use --scale "
                             "for the rest",
                             sb_to_double(shift), LARGEST_SHIFT, LARGEST_SHIFT);
    }
    return sb_check_code_options(&options->code, err);
}

bool sb_add_requant(sb_chain *chain, const sb_requant_options *options, sb_error *err) {
    if (!sb_check_requant_options(options, err) ||
        (options->automatic && !add_level(chain, options, err)))
        return false;
    sb_stage *stage = sb_chain_add(chain, sizeof(sb_quantizer), err);
    const double *gains = stage ? make_gains(stage, options, err) : NULL;
    if (!gains || !sb_quantizer_init(stage->state, stage, &options->code, gains, false, err))
        return false;
    const sb_quantizer *quantizer = stage->state;
    sb_explain(stage->log, "codes %lld to %lld; code i means %s x %.9g",
               (long long)quantizer->lowest, (long long)quantizer->highest,
               stage->out.bias ? "(i + 1/2)" : "i", stage->out.scale);
    stage->compute = quantize;
    stage->scratch_bytes = CHUNK * sizeof(double);
    return true;
}

typedef struct {
    sb_quantizer quantizer;
    int drop;
    int wrap_bits; // the firmware keeps only these after rounding; 0 keeps all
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
    const int drop = self->drop;
    const sb_rounding rule = self->quantizer.options.integer.round;
    int narrowest = self->wrap_bits ? SB_MIN(self->wrap_bits, stage->out.bits) : stage->out.bits;
    sb_wide top = (sb_wide)1 << (narrowest - 1);
    size_t count = work->count * sb_step_numbers(&stage->in);
    for (size_t at = 0; at < count; at += CHUNK) {
        int64_t codes[CHUNK];
        size_t now = SB_MIN(count - at, CHUNK);
        sb_load_codes(&stage->in, (const char *)work->in + at * sb_number_bytes(&stage->in), now,
                      codes);
        for (size_t n = 0; n < now; n++) {
            sb_wide value = sb_drop(codes[n], drop, rule);
            codes[n] = -top < value && value < top ? (int64_t)value
                                                   : fit_dropped(stage, work, at + n, value);
        }
        sb_store_codes(&stage->out, codes, now,
                       (char *)work->out + at * sb_number_bytes(&stage->out));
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
    self->drop = drop;
    if (code.integer.overflow != SB_FIT_UNSET && code.integer.overflow != SB_FIT_SATURATE)
        self->wrap_bits = left;
    stage->out.scale = ldexp(stage->in.scale, drop);
    stage->overflow_names = overflow_names;
    stage->compute = drop_bits;
    sb_explain(stage->log, "%d bits in, %d after dropping %d, %d out; one code is %.9g",
               stage->in.bits, left, drop, stage->out.bits, stage->out.scale);
    return true;
}
