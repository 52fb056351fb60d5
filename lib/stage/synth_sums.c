// Output i is the sum over m of g[p*m + P - q*i] times one sample of block m. Neighbouring outputs
// that have the same window take neighbouring samples, so they are the columns of a fold.
#include "stage/synth_private.h"

#include "kernel/convolve.h"
#include "kernel/fold.h"

enum { GOOD_ROWS = 8, BATCH_BYTES = 1 << 14 };
// Each cut between tiles parts a row in two, so they are longer than what comes in at once.
enum { TILES_IN = 4, MOST_TILE_BYTES = 1 << 23 };

typedef struct {
    sb_synth_plan plan;
    size_t parts; // floats in a sample
    // An output's lag is (q*i + phase) mod p. Its taps are in table lag % q, from column lag / q.
    const float *taps;
    size_t table_floats;
    size_t short_lags; // from this lag on, a window is one step shorter
    size_t batch;
    const sb_fold_kernels *fold;
    const sb_convolve_kernels *rows;
} summer;

// So many outputs of the signal whose blocks start here, side by side.
static void sum_signal(const sb_stage *stage, const sb_work *work, const float *blocks,
                       int64_t first, size_t count, float *out) {
    const summer *self = stage->state;
    const sb_synth_plan *plan = &self->plan;
    const sb_geometry *g = &stage->geometry;
    size_t p = (size_t)g->up, q = (size_t)g->down, size = plan->layout.size;
    size_t step = stage->in.private_bytes / sizeof(float);
    size_t lag = (size_t)sb_mod((sb_wide)g->down * first + g->phase, g->up);
    size_t newest = (size_t)(sb_newest_input(g, first) - work->in_first);
    size_t sample = (size_t)sb_mod(first - plan->origin, (int64_t)size);
    size_t rows = count / plan->period, extra = count % plan->period;
    for (size_t i = 0, columns; i < SB_MIN(count, plan->period); i += columns) {
        bool is_short = lag >= self->short_lags;
        size_t depth = plan->dual.depth - is_short;
        columns = SB_MIN(size - sample, (i < extra ? extra : plan->period) - i);
        columns = SB_MIN(columns, ((is_short ? p : self->short_lags) - lag + q - 1) / q);
        self->fold->floats(
            &(sb_fold_job){.in = blocks + (newest + 1 - depth) * step + sample * self->parts,
                           .taps = self->taps + lag % q * self->table_floats,
                           .out = out + i * self->parts,
                           .rows = rows + (i < extra),
                           .width = columns * self->parts,
                           .depth = depth,
                           .hop = plan->hop * step,
                           .in_row = step,
                           .out_row = plan->period * self->parts,
                           .tap_rows = plan->dual.depth,
                           .tap_column = lag / q * self->parts});
        sample = (sample + columns) % size;
        lag += columns * q;
        newest += lag / p;
        lag %= p;
    }
}

static void compute(const sb_stage *stage, const sb_work *work) {
    const summer *self = stage->state;
    size_t step = sb_step_numbers(&stage->out), parts = self->parts;
    for (size_t done = 0; done < work->count; done += self->batch) {
        size_t count = SB_MIN(self->batch, work->count - done);
        float *out = (float *)work->out + done * step;
        for (size_t at = 0; at < step; at += parts) {
            sum_signal(stage, work, (const float *)work->in + at * self->plan.layout.size,
                       work->first + (int64_t)done, count, step == parts ? out : work->scratch);
            if (step != parts)
                self->rows->copy(out + at, work->scratch, (sb_rows){count, parts, parts, step});
        }
    }
}

// The taps of imaginary parts are negated, which undoes the conjugate.
static bool lay_out_taps(sb_stage *stage, sb_error *err) {
    summer *self = stage->state;
    const sb_dual *dual = &self->plan.dual;
    size_t p = (size_t)stage->geometry.up, q = (size_t)stage->geometry.down;
    self->table_floats = sb_tap_table_floats(dual->depth, (p + q - 1) / q * self->parts);
    self->short_lags = dual->length - (dual->depth - 1) * p;
    float *taps = sb_alloc(stage->pool, SB_MIN(p, q), self->table_floats * sizeof *taps, err);
    for (size_t lag = 0; taps && lag < p; lag++) {
        const double *branch = dual->branches + (dual->length + p - 1 - lag) % p * dual->depth;
        float *table = taps + lag % q * self->table_floats;
        for (size_t t = 0; t < dual->depth; t++)
            for (size_t part = 0; part < self->parts; part++)
                table[sb_tap_place(dual->depth, t, lag / q * self->parts + part)] =
                    (float)(part ? -branch[t] : branch[t]);
    }
    self->taps = taps;
    return taps;
}

static void choose_sizes(sb_stage *stage, size_t tile_in) {
    summer *self = stage->state;
    const sb_synth_plan *plan = &self->plan;
    size_t sample_bytes = self->parts * sizeof(float);
    double wanted = (double)tile_in * TILES_IN * (double)plan->period / (double)plan->hop;
    stage->tile = 1;
    while ((double)stage->tile < wanted &&
           stage->tile * sb_step_bytes(&stage->out) < MOST_TILE_BYTES)
        stage->tile *= 2;
    size_t rows = BATCH_BYTES / sample_bytes / plan->layout.size / plan->hop;
    self->batch = SB_MIN(sb_round_up(rows + 1, GOOD_ROWS) * plan->period, stage->tile);
    stage->scratch_bytes = self->batch * sample_bytes;
}

bool sb_add_synth_sums(sb_chain *chain, const sb_synth_plan *plan, sb_error *err) {
    size_t tile_in = chain->last->tile;
    sb_stage *stage = sb_chain_add(chain, sizeof(summer), err);
    if (!stage)
        return false;
    *(summer *)stage->state = (summer){.plan = *plan,
                                       .parts = plan->real_blocks ? 1 : 2,
                                       .fold = SB_KERNELS(sb_fold, sb_cpu_path()),
                                       .rows = SB_KERNELS(sb_convolve, sb_cpu_path())};
    sb_header_set_float(&stage->out);
    stage->out.is_complex = !plan->real_blocks;
    stage->compute = compute;
    if (!sb_stage_set_geometry(stage, plan->geometry, err) || !lay_out_taps(stage, err))
        return false;
    choose_sizes(stage, tile_in);
    return true;
}
