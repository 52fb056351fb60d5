// Each output's window is folded into one block, with sample i in column i mod N, and the block is
// transformed.
#include "stage/ospfb.h"

#include "kernel/convolve.h"
#include "kernel/spectrum.h"
#include "stage/folder.h"
#include "stage/transform.h"
#include "stage/tune.h"

#include <math.h>

// A batch of blocks should stay in the nearest cache, yet give the fold several rows to work on.
enum {
    GOOD_ROWS = 8,
    GOOD_BATCH_BYTES = 1 << 14,
    MOST_BATCH_BYTES = 1 << 20,
    TILE_BYTES = 1 << 17,
    MOST_LANE_FLOATS = 1024 // that the windows of a period span, where it is folded in one lane
};

typedef struct {
    sb_folder folder;
    const sb_transform *transform;
    // Outputs `period` apart share their taps and columns, and their windows are `hop` steps apart.
    size_t period, hop;
    // Every window starts this many steps past a round column. Blocks are folded as if it did not,
    // which keeps the vectors full, but that much further on, so that only their ends are
    // misplaced.
    size_t skew;
    size_t batch;
    const sb_bank_window *windows; // of two periods from output 0, where lanes fold; or NULL
    const sb_dft_kernels *dft;
    const float *factors; // for each output channel; or NULL
    const sb_spectrum_kernels *spectrum;
    const sb_convolve_kernels *rows;
} bank;

static size_t branch_of(const sb_geometry *g, int64_t output) {
    return (size_t)sb_mod((sb_wide)g->down * output + g->phase, g->up);
}

// Outputs first, first + period, ...
static void fold_alike(const sb_stage *stage, const sb_work *work, int64_t first, size_t rows,
                       float *blocks) {
    const bank *self = stage->state;
    const sb_geometry *g = &stage->geometry;
    size_t size = self->folder.size, step = self->folder.step;
    int64_t oldest = sb_oldest_input(g, first);
    sb_fold_part part = {.branch = branch_of(g, first),
                         .rows = rows,
                         .hop = self->hop,
                         .out_row = self->period * size * step};
    // The window's columns are cut where its last row ends, and where the block wraps round.
    size_t turn = (size_t)sb_mod(oldest, (int64_t)size) - self->skew;
    size_t ends = sb_branch_steps(&self->folder, part.branch) % size, wraps = size - turn;
    size_t cuts[] = {0, SB_MIN(ends, wraps), SB_MAX(ends, wraps), size};
    for (size_t i = 0; i < 3; i++) {
        part.column = cuts[i];
        part.columns = cuts[i + 1] - cuts[i];
        part.in = (const char *)work->in +
                  ((size_t)(oldest - work->in_first) + part.column) * sb_step_bytes(&stage->in);
        part.out = blocks + (part.column < wraps ? part.column + turn : part.column - wraps) * step;
        sb_fold_columns(&self->folder, &part);
    }
}

static size_t batch_floats(const bank *self) {
    return sb_round_up((self->batch * self->folder.size + self->skew) * self->folder.step,
                       SB_ALIGNMENT);
}

static void fold_and_transform(const sb_stage *stage, const sb_work *work, int64_t first,
                               size_t count, float *out) {
    const bank *self = stage->state;
    size_t period = self->period, step = self->folder.step, block_floats = self->folder.size * step;
    size_t skew = self->skew * step;
    float *blocks = work->scratch;
    if (self->windows) {
        size_t skipped = (size_t)(sb_oldest_input(&stage->geometry, first) - work->in_first);
        sb_bank_job job = {(const char *)work->in + skipped * sb_step_bytes(&stage->in),
                           stage->in.bits,
                           self->windows + sb_mod(first, (int64_t)period),
                           period,
                           self->hop * step,
                           count};
        self->dft->many_folded(sb_transform_short_plan(self->transform), &job, out, blocks);
        return;
    }
    for (size_t i = 0; i < period && i < count; i++)
        fold_alike(stage, work, first + (int64_t)i, (count - i + period - 1) / period,
                   blocks + i * block_floats + skew);
    if (skew)
        self->rows->copy(blocks, blocks + block_floats,
                         (sb_rows){count, skew, block_floats, block_floats});
    sb_transform_run(self->transform, blocks, count, out, blocks + batch_floats(self));
}

static void compute(const sb_stage *stage, const sb_work *work) {
    const bank *self = stage->state;
    size_t channels = stage->out.channels;
    float *out = work->out;
    for (size_t done = 0; done < work->count; done += self->batch) {
        size_t count = SB_MIN(self->batch, work->count - done);
        fold_and_transform(stage, work, work->first + (int64_t)done, count, out);
        for (size_t row = 0; self->factors && row < count * stage->out.inputs; row++)
            self->spectrum->multiply(out + 2 * row * channels, self->factors, channels);
        out += count * sb_step_numbers(&stage->out);
    }
}

static bool make_factors(sb_stage *stage, const sb_ospfb_plan *plan, sb_error *err) {
    const sb_phase *phases;
    if (!sb_ospfb_phases(stage, plan, &phases, err))
        return false;
    float *factors =
        phases ? sb_alloc(stage->pool, stage->out.channels, 2 * sizeof *factors, err) : NULL;
    for (size_t c = 0; factors && c < stage->out.channels; c++) {
        double angle = 2 * M_PI * sb_phase_turns(phases[c]);
        factors[2 * c] = (float)cos(angle);
        factors[2 * c + 1] = (float)sin(angle);
    }
    ((bank *)stage->state)->factors = factors;
    return factors || !phases;
}

static void choose_sizes(sb_stage *stage) {
    bank *self = stage->state;
    size_t block_bytes = self->folder.size * self->folder.step * sizeof(float);
    size_t unit = sb_transform_batch(self->transform);
    const sb_geometry *g = &stage->geometry;
    int64_t round =
        g->up > 1 ? 1 : (int64_t)sb_gcd(sb_gcd(self->folder.size, g->down), SB_TAP_COLUMNS);
    self->skew = (size_t)sb_mod(sb_oldest_input(g, 0), round);
    self->batch = sb_round_up(GOOD_ROWS * self->period, unit);
    while (self->batch * block_bytes < GOOD_BATCH_BYTES)
        self->batch *= 2;
    if (self->batch * block_bytes > MOST_BATCH_BYTES)
        self->batch = sb_round_up(SB_MAX(MOST_BATCH_BYTES / block_bytes, 1), unit);
    size_t batch_bytes = self->batch * SB_MAX(sb_step_bytes(&stage->out), block_bytes / 2);
    stage->tile = self->batch * ((TILE_BYTES + batch_bytes - 1) / batch_bytes);
    // Far undersampled outputs have windows far apart, and a tile has to span them all.
    while (stage->tile > 1 && (double)stage->tile * (double)self->hop / (double)self->period *
                                      (double)sb_step_bytes(&stage->in) >
                                  4 * MOST_BATCH_BYTES)
        stage->tile /= 2;
    stage->scratch_bytes =
        batch_floats(self) * sizeof(float) + sb_transform_scratch_bytes(self->transform);
}

// Short windows of narrow steps would leave the fold's vectors part empty, so they are folded as
// they are transformed, with time across the lanes.
static bool suits_lanes(const bank *self, const sb_ospfb_plan *plan, size_t step) {
    size_t steps = (size_t)sb_ceil_div(plan->taps->count, plan->decimation.den);
    return sb_transform_short_plan(self->transform) && step < self->dft->lanes &&
           steps <= 2 * self->hop && (self->hop + steps) * step <= MOST_LANE_FLOATS &&
           self->period <= MOST_LANE_FLOATS;
}

static bool plan_lanes(sb_stage *stage, sb_error *err) {
    bank *self = stage->state;
    const sb_folder *folder = &self->folder;
    const sb_geometry *g = &stage->geometry;
    size_t lanes = self->dft->lanes, step = folder->step;
    size_t span = (self->hop + sb_branch_steps(folder, 0)) * step;
    sb_bank_window *windows = sb_alloc(stage->pool, 2 * self->period, sizeof *windows, err);
    if (!windows)
        return false;
    for (int64_t m = 0; m < 2 * (int64_t)self->period; m++) {
        int64_t oldest = sb_oldest_input(g, m);
        size_t branch = branch_of(g, m);
        windows[m] = (sb_bank_window){(size_t)(oldest - sb_oldest_input(g, 0)) * step,
                                      sb_branch_steps(folder, branch) * step,
                                      (size_t)sb_mod(oldest, (int64_t)folder->size) * step,
                                      folder->depth, folder->taps + branch * folder->branch_floats};
    }
    self->windows = windows;
    self->batch = lanes * self->period;
    stage->tile = sb_round_up(stage->tile, self->batch);
    stage->scratch_bytes =
        sb_transform_scratch_bytes(self->transform) + (span + lanes) * lanes * sizeof(float);
    return true;
}

bool sb_add_ospfb(sb_chain *chain, const sb_ospfb_options *options, sb_error *err) {
    sb_ospfb_plan plan;
    if (!sb_plan_ospfb(chain, options, 0, &plan, err) ||
        (plan.shift.num && !sb_add_tune(chain, &(sb_tune_options){.grid_offset = plan.shift}, err)))
        return false;
    sb_ratio blocks_per_output = sb_scale(plan.decimation, 1, (sb_wide)plan.size);
    const sb_header *in = sb_chain_header(chain);
    sb_transform_shape shape = {plan.size, in->inputs, in->channels,
                                in->is_complex ? SB_COMPLEX_SIGNALS : SB_REAL_SIGNALS, plan.bins};
    bank state = {.transform = sb_transform_open(&shape, chain->pool, err),
                  .period = (size_t)blocks_per_output.den,
                  .hop = (size_t)blocks_per_output.num * plan.size,
                  .dft = SB_KERNELS(sb_dft, sb_cpu_path()),
                  .spectrum = SB_KERNELS(sb_spectrum, sb_cpu_path()),
                  .rows = SB_KERNELS(sb_convolve, sb_cpu_path())};
    bool in_lanes = state.transform && suits_lanes(&state, &plan, sb_step_numbers(in));
    if (!state.transform ||
        !sb_chain_need_foldable(chain, in_lanes || blocks_per_output.num == 1, err))
        return false;
    sb_stage *stage = sb_chain_add(chain, sizeof state, err);
    if (!stage)
        return false;
    bank *self = stage->state;
    *self = state;
    sb_header_set_float(&stage->out);
    if (!sb_ospfb_shape(stage, &plan, err) || !make_factors(stage, &plan, err) ||
        !sb_folder_init(&self->folder, stage, plan.taps, plan.size, (size_t)plan.decimation.den,
                        err))
        return false;
    stage->compute = compute;
    choose_sizes(stage);
    sb_explain(stage->log, "transforms of %zu points, %s", plan.size,
               sb_transform_method(self->transform));
    if (in_lanes && !plan_lanes(stage, err))
        return false;
    stage->grain = self->batch;
    return true;
}
