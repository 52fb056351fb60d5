#include "stage/quantizer.h"

#include "stream/values.h"

#include <math.h>

enum { CHUNK = 1024, MOST_VECTOR_BITS = 16 };

static sb_code_set code_set(const sb_code_options *options) {
    if (options->set)
        return options->set;
    return options->integer.bits <= 2 ? SB_CODES_HALF : SB_CODES_TWOS;
}

static bool clamps(sb_fitting rule) {
    return rule != SB_FIT_WRAP && rule != SB_FIT_KEEPSIGN;
}

bool sb_check_code_options(const sb_code_options *options, sb_error *err) {
    sb_code_set set = code_set(options);
    if (set == SB_CODES_SYMMETRIC && options->integer.bits == 1)
        return sb_refuse(err, "1 symmetric bit has only the code 0; use --quantizer half");
    if (set == SB_CODES_SYMMETRIC && !clamps(options->integer.overflow))
        return sb_refuse(err, "symmetric codes can only saturate; leave out --overflow");
    if (set == SB_CODES_HALF && options->integer.round)
        return sb_refuse(err, "half-step codes always take the nearest level; leave out --round, "
                              "or use --quantizer twos");
    return true;
}

static void set_limits(sb_quantizer *quantizer, bool allows_full_scale) {
    const sb_code_options *options = &quantizer->options;
    int bits = (int)options->integer.bits;
    quantizer->highest = (int64_t)((UINT64_C(1) << (bits - 1)) - 1);
    quantizer->lowest = -quantizer->highest - (options->set != SB_CODES_SYMMETRIC);
    quantizer->quiet_low = (double)quantizer->lowest;
    quantizer->quiet_high = (double)quantizer->highest;
    if (allows_full_scale) {
        double reach = ldexp(1 + 1e-6, bits - 1); // a float tone is not quite exact
        quantizer->quiet_high = floor(reach);
        quantizer->quiet_low = options->set == SB_CODES_HALF ? floor(-reach) : -floor(reach);
    }
    // The outer levels of a 1- or 2-bit sampler stand for everything beyond its thresholds.
    if (bits <= 2 && options->set == SB_CODES_HALF && clamps(options->integer.overflow)) {
        quantizer->quiet_low = -INFINITY;
        quantizer->quiet_high = INFINITY;
    }
}

static bool set_gains(sb_quantizer *quantizer, sb_stage *stage, const double *gains,
                      sb_error *err) {
    size_t period = quantizer->period = gains ? sb_step_numbers(&stage->out) : 1;
    double *exact = sb_alloc(stage->pool, period + CHUNK, sizeof *exact, err);
    float *rounded = exact ? sb_alloc(stage->pool, period + CHUNK, sizeof *rounded, err) : NULL;
    if (!rounded)
        return false;
    for (size_t n = 0; n < period + CHUNK; n++) {
        exact[n] = (gains ? gains[n % period >> stage->out.is_complex] : 1) / stage->out.scale;
        rounded[n] = (float)exact[n];
    }
    quantizer->gains = exact;
    quantizer->float_gains = rounded;
    return true;
}

bool sb_quantizer_init(sb_quantizer *quantizer, sb_stage *stage, const sb_code_options *options,
                       const double *gains, bool allows_full_scale, sb_error *err) {
    static const char *const overflow_names[] = {"the output", NULL};
    if (!sb_check_code_options(options, err))
        return false;
    *quantizer = (sb_quantizer){.options = {options->integer, code_set(options)}};
    sb_integer_options *integer = &quantizer->options.integer;
    int bits = (int)integer->bits;
    sb_header_set_integer(&stage->out, bits, ldexp(1, 1 - bits));
    if (quantizer->options.set == SB_CODES_HALF) {
        stage->out.bias = 0.5;
        integer->round = SB_ROUND_FLOOR;
    }
    stage->overflow_names = overflow_names;
    set_limits(quantizer, allows_full_scale);
    if (bits <= MOST_VECTOR_BITS && integer->round != SB_ROUND_AWAY)
        quantizer->kernels = SB_KERNELS(sb_quantize, sb_cpu_path());
    quantizer->rule = (sb_quantize_rule){
        .code_bytes = sb_number_bytes(&stage->out),
        .floors = integer->round == SB_ROUND_FLOOR,
        .lowest = (float)quantizer->lowest,
        .highest = (float)quantizer->highest,
        .quiet_low = (float)quantizer->quiet_low,
        .quiet_high = (float)quantizer->quiet_high,
    };
    return set_gains(quantizer, stage, gains, err);
}

// The mean squared error that one side of a unit Gaussian suffers from levels `step` apart that end
// at `last`. Inside them it is the usual step^2 / 12, with the next Euler-Maclaurin term.
static double one_sided_error(double step, double last) {
    double beyond = erfc(last / M_SQRT2) / 2, density = exp(-last * last / 2) / sqrt(2 * M_PI);
    double inside = step * step / 12 * (0.5 - beyond) + pow(step, 4) * 7 / 2880 * last * density;
    return inside + (1 + last * last) * beyond - last * density;
}

static double gaussian_error(const sb_code_options *options, double rms) {
    double step = ldexp(1 / rms, 1 - (int)options->integer.bits);
    sb_code_set set = code_set(options);
    double top = 1 / rms - (set == SB_CODES_HALF ? step / 2 : step);
    return one_sided_error(step, top) + one_sided_error(step, set == SB_CODES_TWOS ? 1 / rms : top);
}

double sb_best_gaussian_rms(const sb_code_options *options) {
    double low = 0.05, high = 0.7;
    while (high - low > 1e-7) {
        double third = (high - low) / 3;
        if (gaussian_error(options, low + third) < gaussian_error(options, high - third))
            high -= third;
        else
            low += third;
    }
    return low;
}

static void raise_flag(const sb_stage *stage, const sb_work *work, size_t at, uint32_t reasons) {
    sb_flags_add(work->raised, sb_flag_number(&stage->out, work->first, at, reasons));
}

int64_t sb_fit_code(const sb_quantizer *quantizer, const sb_stage *stage, const sb_work *work,
                    size_t at, sb_wide value) {
    if (quantizer->lowest <= value && value <= quantizer->highest)
        return (int64_t)value;
    work->overflows[0]++;
    raise_flag(stage, work, at, SB_FLAG_SATURATED);
    uint64_t counted = 0;
    sb_wide code = sb_fit(value, stage->out.bits, quantizer->options.integer.overflow, &counted);
    return (int64_t)SB_MAX(code, quantizer->lowest);
}

static int64_t to_code(const sb_quantizer *quantizer, const sb_stage *stage, const sb_work *work,
                       size_t at, double x) {
    sb_rounding rule = quantizer->options.integer.round;
    if (isnan(x)) {
        raise_flag(stage, work, at, SB_FLAG_NONFINITE);
        return 0;
    }
    x = rule == SB_ROUND_FLOOR ? floor(x) : rule == SB_ROUND_AWAY ? round(x) : rint(x);
    // The low 64 bits of anything larger are zero too.
    sb_wide whole = fabs(x) < 0x1p63 ? (int64_t)x : (sb_wide)fmax(-0x1p120, fmin(x, 0x1p120));
    if (quantizer->quiet_low <= x && x <= quantizer->quiet_high && x != 0x1p63)
        return (int64_t)SB_MAX(quantizer->lowest, SB_MIN(whole, quantizer->highest));
    return sb_fit_code(quantizer, stage, work, at, whole);
}

static void *output_at(const sb_quantizer *quantizer, const sb_work *work, size_t at) {
    return (char *)work->out + at * quantizer->rule.code_bytes;
}

void sb_quantize_doubles(const sb_quantizer *quantizer, const sb_stage *stage, const sb_work *work,
                         size_t at, const double *values, size_t count) {
    for (size_t done = 0; done < count; done += CHUNK) {
        int64_t codes[CHUNK];
        size_t now = SB_MIN(count - done, CHUNK);
        const double *gains = quantizer->gains + (at + done) % quantizer->period;
        for (size_t n = 0; n < now; n++)
            codes[n] = to_code(quantizer, stage, work, at + done + n, values[done + n] * gains[n]);
        sb_store_codes(&stage->out, codes, now, output_at(quantizer, work, at + done));
    }
}

static void quantize_chunk(const sb_quantizer *quantizer, const sb_stage *stage,
                           const sb_work *work, size_t at, const float *values, size_t count) {
    if (!quantizer->kernels) {
        double wide[CHUNK];
        for (size_t n = 0; n < count; n++)
            wide[n] = values[n];
        sb_quantize_doubles(quantizer, stage, work, at, wide, count);
        return;
    }
    uint32_t outliers[CHUNK];
    size_t phase = at % quantizer->period;
    size_t found =
        quantizer->kernels->to_codes(&quantizer->rule, values, quantizer->float_gains + phase,
                                     count, output_at(quantizer, work, at), outliers);
    for (size_t k = 0; k < found; k++) {
        size_t n = outliers[k];
        int64_t code =
            to_code(quantizer, stage, work, at + n, values[n] * quantizer->gains[phase + n]);
        sb_store_codes(&stage->out, &code, 1, output_at(quantizer, work, at + n));
    }
}

void sb_quantize_floats(const sb_quantizer *quantizer, const sb_stage *stage, const sb_work *work,
                        size_t at, const float *values, size_t count) {
    for (size_t done = 0; done < count; done += CHUNK)
        quantize_chunk(quantizer, stage, work, at + done, values + done,
                       SB_MIN(count - done, CHUNK));
}
