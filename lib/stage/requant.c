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
        !sb_span_steps(chain, span, level.repeats ? "--interval" : "--span", &level.steps, err))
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
