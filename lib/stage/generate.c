#include "stage/generate.h"

#include "stage/pattern.h"
#include "stage/waveform.h"
#include "stream/values.h"

#include <string.h>

// Counts the additions to a stream, so that each draws new noise even from the same seed.
static const char additions_key[] = "noise_additions";

typedef struct {
    sb_waveform waveform;
    size_t offset, width; // the numbers of a step that it goes to
    sb_noise_key key;
} component;

typedef struct {
    component *components;
    size_t count;
    size_t chunk; // steps that are summed at a time, within the fastest cache
    sb_quantizer quantizer;
} generator;

// Some of one call's steps. `at` counts the numbers before them.
typedef struct {
    int64_t first;
    size_t steps, at;
    float *sum, *room;
} chunk;

static bool is_noise(sb_signal_kind kind) {
    return kind == SB_SIGNAL_NOISE || kind == SB_SIGNAL_UNIFORM;
}

static bool is_pattern(sb_signal_kind kind) {
    return kind == SB_SIGNAL_COUNTER || kind == SB_SIGNAL_PRBS;
}

static const float *noise_at(const component *part, const chunk *now) {
    const sb_wave_kernels *kernels = part->waveform.kernels;
    sb_uwide number = (sb_uwide)now->first * part->width;
    size_t skip = number % SB_BATCH;
    size_t batches = (skip + now->steps * part->width + SB_BATCH - 1) / SB_BATCH;
    sb_noise_kernel *draw =
        part->waveform.signal.kind == SB_SIGNAL_NOISE ? kernels->gaussian : kernels->uniform;
    draw(part->key, (uint64_t)(number / SB_BATCH), batches, now->room);
    return now->room + skip;
}

static void add_values(const sb_stage *stage, const component *part, const chunk *now) {
    const sb_waveform *waveform = &part->waveform;
    sb_wave_target target = {now->sum + part->offset, now->steps, sb_step_numbers(&stage->out),
                             part->width};
    float gain = (float)waveform->signal.amplitude;
    if (is_noise(waveform->signal.kind))
        waveform->kernels->add_rows(target, noise_at(part, now), gain);
    else
        waveform->kernels->add_wave(target, stage->out.is_complex,
                                    sb_waveform_at(waveform, now->first, now->steps, now->room),
                                    gain);
}

// Patterns are added after rounding, since a float cannot hold a wide code.
static void add_pattern(const sb_stage *stage, const sb_work *work, const component *part,
                        const chunk *now) {
    const generator *self = stage->state;
    const sb_header *out = &stage->out;
    size_t stride = sb_step_numbers(out), count = now->steps * stride;
    int64_t *pattern = (void *)now->room, *codes = pattern + 2 * now->steps;
    void *samples = (char *)work->out + now->at * sb_number_bytes(out);
    bool counts = part->waveform.signal.kind == SB_SIGNAL_COUNTER;
    sb_pattern_codes(counts ? SB_PATTERN_COUNTER : SB_PATTERN_PRBS, out, now->first, now->steps,
                     pattern);
    if (out->bits)
        sb_load_codes(out, samples, count, codes);
    for (size_t step = 0; step < now->steps; step++) {
        for (size_t n = 0; n < part->width; n++) {
            int64_t code = pattern[(step << out->is_complex) + (n & out->is_complex)];
            size_t at = step * stride + part->offset + n;
            if (out->bits)
                codes[at] = sb_fit_code(&self->quantizer, stage, work, now->at + at,
                                        (sb_wide)codes[at] + code);
            else
                now->sum[at] += (float)code / (1 << (SB_FLOAT_PATTERN_BITS - 1));
        }
    }
    if (out->bits)
        sb_store_codes(out, codes, count, samples);
}

static void generate_chunk(const sb_stage *stage, const sb_work *work, const chunk *now) {
    const generator *self = stage->state;
    size_t count = now->steps * sb_step_numbers(&stage->out);
    if (stage->in.is_private)
        memset(now->sum, 0, count * sizeof *now->sum);
    else
        sb_to_floats(&stage->in, (const char *)work->in + now->at * sb_number_bytes(&stage->in),
                     count, now->sum);
    for (size_t n = 0; n < self->count; n++)
        if (!is_pattern(self->components[n].waveform.signal.kind))
            add_values(stage, &self->components[n], now);
    if (stage->out.bits)
        sb_quantize_floats(&self->quantizer, stage, work, now->at, now->sum, count);
    for (size_t n = 0; n < self->count; n++)
        if (is_pattern(self->components[n].waveform.signal.kind))
            add_pattern(stage, work, &self->components[n], now);
}

static size_t sum_floats(const sb_stage *stage) {
    const generator *self = stage->state;
    return sb_round_up(self->chunk * sb_step_numbers(&stage->out), SB_BATCH);
}

static void compute(const sb_stage *stage, const sb_work *work) {
    const generator *self = stage->state;
    float *scratch = work->scratch, *room = scratch + sum_floats(stage);
    for (size_t done = 0; done < work->count; done += self->chunk) {
        size_t at = done * sb_step_numbers(&stage->out);
        chunk now = {work->first + (int64_t)done, SB_MIN(work->count - done, self->chunk), at,
                     stage->out.bits ? scratch : (float *)work->out + at, room};
        generate_chunk(stage, work, &now);
    }
}

static bool init_component(component *part, const sb_stage *stage, const sb_signal *signal,
                           sb_error *err) {
    const sb_header *out = &stage->out;
    if (!sb_check_aim(signal->aim, out->inputs, err))
        return false;
    part->waveform = (sb_waveform){*signal, SB_KERNELS(sb_wave, sb_cpu_path())};
    part->width = sb_step_numbers(out) / (signal->aim.is_single ? out->inputs : 1);
    part->offset = signal->aim.is_single ? signal->aim.input * part->width : 0;
    if (signal->aim.is_single)
        sb_explain(stage->log, "on input %zu only:", signal->aim.input);
    if (signal->kind == SB_SIGNAL_NOISE)
        sb_explain(stage->log, "Gaussian noise, RMS %g per real component", signal->amplitude);
    else if (signal->kind == SB_SIGNAL_UNIFORM)
        sb_explain(stage->log, "uniform noise, within +-%g", signal->amplitude);
    else if (is_pattern(signal->kind))
        sb_explain(stage->log, "%s", signal->kind == SB_SIGNAL_PRBS ? "PRBS-31" : "counter");
    else
        return sb_waveform_init(&part->waveform, stage, err);
    return true;
}

static bool set_noise_keys(sb_stage *stage, uint64_t seed, sb_error *err) {
    generator *self = stage->state;
    uint32_t additions = 0, noises = 0;
    if (!stage->in.is_private)
        additions = (uint32_t)sb_floor(sb_key_ratio(&stage->in, additions_key)) + 1;
    for (size_t n = 0; n < self->count; n++)
        if (is_noise(self->components[n].waveform.signal.kind))
            self->components[n].key =
                (sb_noise_key){{(uint32_t)seed, (uint32_t)(seed >> 32), noises++, additions}};
    return !noises || !additions ||
           sb_set_key(&stage->out, additions_key, sb_format("%u", additions).text, stage->pool,
                      err);
}

bool sb_add_generate(sb_chain *chain, const sb_generate_options *options, sb_error *err) {
    if (!sb_need_voltages(sb_chain_header(chain), err))
        return false;
    sb_stage *stage = sb_chain_add(chain, sizeof(generator), err);
    if (!stage)
        return false;
    generator *self = stage->state;
    stage->out.is_private = false;
    sb_header_set_float(&stage->out);
    if (options->code.integer.bits &&
        !sb_quantizer_init(&self->quantizer, stage, &options->code, NULL, true, err))
        return false;
    self->count = options->count;
    self->components = sb_alloc(stage->pool, self->count, sizeof *self->components, err);
    if (!self->components || !sb_stage_set_geometry(stage, SB_POINTWISE, err))
        return false;
    for (size_t n = 0; n < self->count; n++)
        if (!init_component(&self->components[n], stage, &options->signals[n], err))
            return false;
    self->chunk = SB_MAX(1, SB_WAVEFORM_STEPS / sb_step_numbers(&stage->out));
    // After the sum comes room for the largest need: a pattern, and the codes that it is added to.
    stage->scratch_bytes = sum_floats(stage) * (sizeof(float) + 3 * sizeof(int64_t));
    stage->compute = compute;
    return set_noise_keys(stage, (uint64_t)options->seed, err);
}
