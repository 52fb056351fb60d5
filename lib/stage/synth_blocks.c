// The forward transform of a conjugated spectrum is the conjugate of its inverse. A real block is
// transformed as a complex one of half the size, with its even and odd samples as the two parts.
#include "stage/synth_private.h"

#include "kernel/fold.h"
#include "kernel/spectrum.h"
#include "stage/bins.h"
#include "stage/transform.h"

#include <math.h>

enum { BATCH_BYTES = 1 << 14, TILE_BYTES = 1 << 17, MOST_TILE_BYTES = 1 << 21, GOOD_ROWS = 8 };

// Neighbouring channels that are neighbours in the spectra too.
typedef struct {
    size_t channel, place, count;
} stretch;

typedef struct {
    size_t groups, count;
    size_t points, width; // of a transform, and the bins of a spectrum
    stretch *stretches;
    size_t stretch_count;
    const float *signs;   // 1, -1, 1, ...
    const float *factors; // [group][bin]
    const float *packing; // for real blocks
    const sb_transform *transform;
    size_t batch, area; // steps at once, and floats for their spectra
    const sb_fold_kernels *fold;
    const sb_spectrum_kernels *spectrum;
} inverter;

// A bin without a channel keeps the 0 that the scratch began with.
static void place_channels(const sb_stage *stage, const float *in, size_t rows, float *spectra) {
    const inverter *self = stage->state;
    size_t bins = self->groups * self->width;
    for (const stretch *s = self->stretches; s < self->stretches + self->stretch_count; s++)
        self->fold->floats(&(sb_fold_job){.in = in + 2 * s->channel,
                                          .taps = self->signs,
                                          .out = spectra + 2 * s->place,
                                          .rows = rows,
                                          .width = 2 * s->count,
                                          .depth = 1,
                                          .hop = 2 * stage->in.channels,
                                          .out_row = 2 * bins,
                                          .tap_rows = 1});
    for (size_t row = 0; row < rows; row++)
        self->spectrum->multiply(spectra + 2 * row * bins, self->factors, bins);
}

static void pack_real(const inverter *self, const float *spectra, size_t count, float *packed) {
    for (; count; count--, spectra += 2 * self->width, packed += 2 * self->points) {
        float lowest = spectra[0], highest = spectra[2 * self->points];
        self->spectrum->unpack(spectra, self->points, self->packing, 0, self->points, packed);
        packed[0] = (lowest + highest) / 2;
        packed[1] = (lowest - highest) / 2;
    }
}

static void compute(const sb_stage *stage, const sb_work *work) {
    const inverter *self = stage->state;
    size_t signals = stage->in.inputs * self->groups, signal_floats = 2 * self->points;
    size_t step = stage->out.private_bytes / sizeof(float);
    float *spectra = work->scratch, *packed = self->packing ? spectra + self->area : spectra;
    for (size_t done = 0; done < work->count; done += self->batch) {
        size_t steps = SB_MIN(self->batch, work->count - done);
        size_t together = step == signals * signal_floats ? steps : 1;
        place_channels(stage, (const float *)work->in + done * sb_step_numbers(&stage->in),
                       steps * stage->in.inputs, spectra);
        if (self->packing)
            pack_real(self, spectra, steps * signals, packed);
        for (size_t i = 0; i < steps; i += together)
            sb_transform_run(self->transform, packed + i * signals * signal_floats,
                             together * signals, (float *)work->out + (done + i) * step,
                             packed + self->area);
    }
}

static void route(const sb_stage *stage, sb_flag flag, sb_flags *out) {
    uint32_t count = (uint32_t)((const inverter *)stage->state)->count;
    uint32_t last = (flag.channel + flag.channels - 1) / count;
    flag.channel /= count;
    flag.channels = last + 1 - flag.channel;
    sb_flags_add(out, flag);
}

// Each factor takes a channel's phase from time 0 to the output at the plan's origin, and scales
// it.
static bool place_bins(sb_stage *stage, const sb_synth_plan *plan, sb_error *err) {
    inverter *self = stage->state;
    const sb_synth_layout *layout = &plan->layout;
    const sb_geometry *g = &plan->geometry;
    sb_ratio origin = sb_fraction(2 * ((sb_wide)g->down * plan->origin + g->phase) - g->length + 1,
                                  2 * (sb_wide)g->up);
    sb_ratio turns = sb_scale(sb_add(origin, sb_mul(stage->in.offset, stage->in.rate)), g->up,
                              g->down * (sb_wide)layout->size); // for bin 1
    if (!sb_has_value(turns))
        return sb_fail(err, "the phases need more than 37 digits; use a rounder start time");
    float *factors = sb_alloc(stage->pool, self->groups * self->width, 2 * sizeof *factors, err);
    if (!(self->factors = factors) ||
        !(self->stretches = sb_alloc(stage->pool, stage->in.channels, sizeof(stretch), err)))
        return false;
    sb_phase unit = sb_phase_of(turns);
    for (size_t c = 0, next = SIZE_MAX; c < stage->in.channels; c++) {
        size_t bin = (size_t)sb_mod(layout->bins[c], (int64_t)layout->size);
        size_t place = c / self->count * self->width + bin;
        double angle = -2 * M_PI * sb_phase_turns(unit * (sb_phase)(sb_wide)layout->bins[c]);
        double weight = layout->weights && !plan->real_blocks ? layout->weights[bin] : 1;
        factors[2 * place] = (float)(weight * cos(angle) / (double)self->points);
        factors[2 * place + 1] = (float)(weight * sin(angle) / (double)self->points);
        if (place != next)
            self->stretches[self->stretch_count++] = (stretch){c, place};
        self->stretches[self->stretch_count - 1].count++;
        next = place + 1;
    }
    return true;
}

// With 1 less each of its usual factors, `unpack` packs a conjugated spectrum, and reverses it.
static bool make_tables(sb_stage *stage, bool real_blocks, sb_error *err) {
    inverter *self = stage->state;
    float *signs = sb_alloc(stage->pool, stage->in.channels, 2 * sizeof *signs, err);
    for (size_t i = 0; signs && i < 2 * stage->in.channels; i++)
        signs[i] = i % 2 ? -1 : 1;
    self->signs = signs;
    if (!signs || !real_blocks)
        return signs;
    const float *usual = sb_unpack_factors(self->points, stage->pool, err);
    float *packing = usual ? sb_alloc(stage->pool, self->points, 2 * sizeof *packing, err) : NULL;
    for (size_t i = 0; packing && i < 2 * self->points; i++)
        packing[i] = (i % 2 ? 0.0F : 1.0F) - usual[i];
    self->packing = packing;
    return packing;
}

// Steps a power of two apart would compete for the same few places in the cache. Padding them takes
// a call for each, which only long transforms can afford.
static void choose_sizes(sb_stage *stage, const sb_synth_plan *plan) {
    inverter *self = stage->state;
    size_t signals = stage->in.inputs * self->groups, unit = sb_transform_batch(self->transform);
    size_t bytes = signals * 2 * self->points * sizeof(float);
    if (bytes % (4 * (size_t)SB_ALIGNMENT) == 0 && signals % unit == 0)
        bytes += SB_ALIGNMENT;
    stage->out.private_bytes = bytes;
    self->batch = sb_round_up(SB_MAX(BATCH_BYTES / bytes, 1), unit / (size_t)sb_gcd(unit, signals));
    self->area = sb_round_up(2 * self->batch * signals * self->width, SB_ALIGNMENT);
    // The next stage is at its best on several periods at once.
    stage->tile = 1;
    while (stage->tile * bytes < TILE_BYTES ||
           (stage->tile < GOOD_ROWS * plan->hop && stage->tile * bytes < MOST_TILE_BYTES))
        stage->tile *= 2;
    stage->scratch_bytes = (self->packing ? 2 : 1) * self->area * sizeof(float) +
                           sb_transform_scratch_bytes(self->transform);
}

bool sb_add_synth_blocks(sb_chain *chain, const sb_synth_plan *plan, sb_error *err) {
    const sb_synth_layout *layout = &plan->layout;
    sb_stage *stage =
        sb_chain_need_floats(chain, err) ? sb_chain_add(chain, sizeof(inverter), err) : NULL;
    if (!stage)
        return false;
    inverter *self = stage->state;
    size_t points = plan->real_blocks ? layout->size / 2 : layout->size;
    *self = (inverter){.groups = layout->groups,
                       .count = layout->count,
                       .points = points,
                       .width = points + plan->real_blocks,
                       .fold = SB_KERNELS(sb_fold, sb_cpu_path()),
                       .spectrum = SB_KERNELS(sb_spectrum, sb_cpu_path())};
    sb_band_list bands = {0};
    for (size_t group = 0; group < layout->groups; group++)
        sb_bands_add(&bands, layout->bands[group]);
    sb_transform_shape shape = {points, 1, 1, SB_COMPLEX_SIGNALS};
    if (!sb_bands_finish(&bands, &stage->out, stage->pool, err) || !place_bins(stage, plan, err) ||
        !make_tables(stage, plan->real_blocks, err) ||
        !sb_list_bins(SB_NATURAL, points, points, &shape.bins, stage->pool, err) ||
        !(self->transform = sb_transform_open(&shape, stage->pool, err)))
        return false;
    stage->out.is_private = true;
    stage->compute = compute;
    stage->route = route;
    choose_sizes(stage, plan);
    sb_explain(stage->log, "transforms of %zu points, %s", layout->size,
               sb_transform_method(self->transform));
    return true;
}
