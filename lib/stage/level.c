#include "stage/level.h"

#include "kernel/quantize.h"
#include "stream/values.h"

#include <float.h>
#include <math.h>

enum {
    USUAL_STEPS = 1 << 16,
    FEWEST_USUAL_STEPS = 16,
    USUAL_BYTES = 1 << 23,
    MOST_BYTES = 1 << 30,
    GAIN_FLOATS = 1 << 10, // the gains are repeated to about this many, for long vector loops
};

typedef struct {
    sb_level_options options;
    size_t numbers, lanes; // in a step
    const sb_quantize_kernels *kernels;

    // What waits for its gains: one parcel for each run of steps without a gap.
    sb_buffer parcels;
    size_t held;
    int64_t interval;      // that it belongs to, with `repeats`
    int64_t idle, counted; // its steps before the first signal, and since
    double *squares;       // of each number
    uint64_t *good;        // numbers in each lane

    float *gains;
    size_t gain_steps;
    double *rms; // only of a gauge, which applies no gains
    float *step; // and converts what it measures here
    sb_buffer mask;
    sb_flags slice_flags;
} leveller;

static bool hold(sb_stage *stage, const sb_block *block, sb_error *err) {
    leveller *self = stage->state;
    sb_parcel *parcels = self->parcels.data, *last = self->held ? &parcels[self->held - 1] : NULL;
    bool is_spare = self->held > 1 && !last->count; // the first tells where the stream starts
    if (!last || (!is_spare && last->first + (int64_t)last->count != block->first)) {
        if (self->parcels.size == self->held * sizeof *last &&
            !sb_buffer_append(&self->parcels, &(sb_parcel){0}, sizeof *last, err))
            return false;
        last = (sb_parcel *)self->parcels.data + self->held++;
    }
    return sb_parcel_append(last, &stage->in, block, err);
}

static void apply_gains(const leveller *self, sb_parcel *parcel) {
    float *samples = parcel->samples.data;
    for (size_t step = 0; step < parcel->count; step += self->gain_steps)
        self->kernels->scale(samples + step * self->numbers, self->gains,
                             SB_MIN(parcel->count - step, self->gain_steps) * self->numbers);
}

static bool release(leveller *self, bool scaled, sb_sink *next, sb_error *err) {
    sb_parcel *parcels = self->parcels.data;
    for (size_t n = 0; n < self->held; n++) {
        if (scaled && !self->rms)
            apply_gains(self, &parcels[n]);
        sb_block block = sb_parcel_block(&parcels[n]);
        if (!next->write(next, &block, err))
            return false;
        if (n) // only the first is sure to be needed again
            sb_parcel_free(&parcels[n]);
        else
            sb_parcel_clear(&parcels[n]);
    }
    self->held = 0;
    self->idle = self->counted = 0;
    return true;
}

// Adds one step to the measurement. True if it has a good sample that is not zero.
static bool measure(leveller *self, const float *samples, const uint8_t *mask, bool is_complex) {
    bool has_signal = false;
    for (size_t n = 0; n < self->numbers; n++) {
        if (mask[n >> is_complex] & ~SB_FLAG_SATURATED || !isfinite(samples[n]))
            continue;
        self->squares[n] += (double)samples[n] * samples[n];
        self->good[n >> is_complex]++;
        has_signal |= samples[n] != 0;
    }
    return has_signal;
}

static void forget(leveller *self) {
    for (size_t n = 0; n < self->numbers; n++)
        self->squares[n] = 0;
    for (size_t lane = 0; lane < self->lanes; lane++)
        self->good[lane] = 0;
}

static void report(const sb_stage *stage, size_t silent) {
    const leveller *self = stage->state;
    float least = FLT_MAX, most = 0;
    for (size_t n = 0; n < self->numbers; n++) {
        least = fminf(least, self->gains[n]);
        most = fmaxf(most, self->gains[n]);
    }
    sb_text gains = least == most ? sb_format("gain %.6g", least)
                                  : sb_format("gains from %.6g to %.6g", least, most);
    sb_explain(stage->log, "measured %lld steps: %s", (long long)self->counted, gains.text);
    if (silent)
        sb_note(stage->log, "%zu of %zu channels had no good signal to level on, and have gain 1",
                silent, self->lanes);
}

static bool level_and_release(sb_stage *stage, sb_sink *next, sb_error *err) {
    leveller *self = stage->state;
    size_t silent = 0, parts = self->numbers / self->lanes;
    for (size_t lane = 0; lane < self->lanes; lane++) {
        const double *own = self->squares + lane * parts;
        double squares = own[0] + (parts > 1 ? own[1] : 0);
        double rms = squares > 0 ? sqrt(squares / (double)self->good[lane]) : 0;
        double gain = rms > 0 ? fmin(self->options.rms / rms, FLT_MAX) : 1;
        silent += rms == 0;
        for (size_t n = 0; self->rms && n < parts; n++)
            self->rms[lane * parts + n] =
                rms > 0 ? rms * sqrt(own[n] * (double)parts / squares) : 0;
        self->gains[lane * parts] = self->gains[lane * parts + parts - 1] = (float)gain;
    }
    for (size_t n = self->numbers; n < self->gain_steps * self->numbers; n++)
        self->gains[n] = self->gains[n - self->numbers];
    forget(self);
    if (!self->options.repeats) {
        report(stage, silent);
        stage->primed = true;
    }
    return release(self, true, next, err);
}

// Holds steps [first, end) of the block. Its marks go with its first steps, unless they went ahead.
static bool hold_steps(sb_stage *stage, const sb_block *block, int64_t first, int64_t end,
                       sb_error *err) {
    leveller *self = stage->state;
    sb_block slice;
    if (!sb_block_slice(&stage->in, block, first, end, &self->slice_flags, &slice, err))
        return false;
    if (first == block->first && !self->options.repeats) {
        slice.marks = block->marks;
        slice.mark_count = block->mark_count;
    }
    return hold(stage, &slice, err);
}

static bool measure_step(sb_stage *stage, const sb_block *block, int64_t index) {
    leveller *self = stage->state;
    size_t step = (size_t)(index - block->first);
    const void *samples = (const char *)block->samples + step * sb_step_bytes(&stage->in);
    if (self->rms)
        sb_to_floats(&stage->in, samples, self->numbers, self->step);
    return measure(self, self->rms ? self->step : samples,
                   (const uint8_t *)self->mask.data + step * self->lanes, stage->in.is_complex);
}

// Each of these two takes some steps from *at, and moves it past them.
static bool take_interval(sb_stage *stage, const sb_block *block, int64_t *at, sb_sink *next,
                          sb_error *err) {
    leveller *self = stage->state;
    int64_t steps = self->options.steps, first = *at, start = first - sb_mod(first, steps);
    self->interval = start;
    for (; *at < SB_MIN(start + steps, sb_block_end(block)); ++*at)
        measure_step(stage, block, *at);
    return hold_steps(stage, block, first, *at, err) &&
           (*at < start + steps || level_and_release(stage, next, err));
}

static bool take_start(sb_stage *stage, const sb_block *block, int64_t *at, sb_sink *next,
                       sb_error *err) {
    leveller *self = stage->state;
    int64_t steps = self->options.steps, first = *at;
    for (; *at < sb_block_end(block) && self->idle < steps && self->counted < steps; ++*at) {
        if (measure_step(stage, block, *at) || self->counted) {
            self->counted++;
        } else {
            self->idle++;
            forget(self);
        }
    }
    if (!hold_steps(stage, block, first, *at, err))
        return false;
    if (self->idle == steps) // so that memory stays flat while the stream is silent
        return release(self, false, next, err);
    return self->counted < steps || level_and_release(stage, next, err);
}

// What has gone out at an input position must not depend on the frames, or parts would not join up.
// So an interval goes as soon as it is passed, and marks and the start of what is held go at once.
static bool send_news(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    leveller *self = stage->state;
    if (self->held && block->first >= self->interval + self->options.steps &&
        !level_and_release(stage, next, err))
        return false;
    const sb_parcel *parcels = self->parcels.data;
    sb_block news = {self->held ? parcels->first : block->first, .marks = block->marks,
                     .mark_count = block->mark_count};
    return (self->held && !news.mark_count) || next->write(next, &news, err);
}

static bool accept(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    leveller *self = stage->state;
    if (!stage->primed && block->count) {
        if (!sb_buffer_reserve(&self->mask, block->count, self->lanes, err))
            return false;
        sb_block_mask(&stage->in, block, self->mask.data);
    }
    if (self->options.repeats && !send_news(stage, block, next, err))
        return false;
    if (self->options.repeats && !self->held && !block->count)
        return true;
    int64_t at = block->first, end = sb_block_end(block);
    do {
        if (stage->primed)
            return hold_steps(stage, block, at, end, err) && release(self, true, next, err);
        if (!(self->options.repeats ? take_interval : take_start)(stage, block, &at, next, err))
            return false;
    } while (at < end);
    return true;
}

static bool finish(sb_stage *stage, sb_sink *next, sb_error *err) {
    leveller *self = stage->state;
    if (self->options.repeats || self->idle || self->counted)
        return level_and_release(stage, next, err);
    return release(self, false, next, err);
}

static void free_leveller(void *object) {
    leveller *self = object;
    sb_parcel *parcels = self->parcels.data;
    for (size_t n = 0; n < self->parcels.size / sizeof *parcels; n++)
        sb_parcel_free(&parcels[n]);
    sb_buffer_free(&self->parcels);
    sb_buffer_free(&self->mask);
    sb_flags_free(&self->slice_flags);
}

static bool choose_span(sb_stage *stage, sb_level_options *options, sb_error *err) {
    int64_t bytes = (int64_t)sb_step_bytes(&stage->in), most = SB_MAX(1, MOST_BYTES / bytes);
    if (!options->steps)
        options->steps =
            SB_MIN(SB_MIN(USUAL_STEPS, most), SB_MAX(FEWEST_USUAL_STEPS, USUAL_BYTES / bytes));
    if (options->steps > most)
        return sb_refuse(err,
                         "levelling holds its %lld steps in memory, and %lld is the most for "
                         "this stream; use a shorter span",
                         (long long)options->steps, (long long)most);
    sb_explain(stage->log,
               "levels each channel to an RMS of %.4g, measured over %s %lld steps (%s)",
               options->rms, options->repeats ? "every" : "the first", (long long)options->steps,
               sb_seconds(sb_div(sb_whole(options->steps), stage->in.rate)).text);
    return true;
}

static bool add_leveller(sb_chain *chain, const sb_level_options *options, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(leveller), err);
    if (!stage)
        return false;
    leveller *self = stage->state;
    *self = (leveller){*options, sb_step_numbers(&stage->in), stage->in.inputs * stage->in.channels,
                       SB_KERNELS(sb_quantize, sb_cpu_path())};
    if (!choose_span(stage, &self->options, err))
        return false;
    stage->accept = accept;
    stage->finish = finish;
    stage->past = options->repeats ? SB_PAST_RUNNING : SB_PAST_START;
    if (options->repeats) // a step's interval lies within this reach of it
        stage->geometry = (sb_geometry){1, 1, options->steps - 1, 2 * options->steps - 1};
    self->gain_steps = SB_MAX(1, GAIN_FLOATS / self->numbers);
    sb_pool *pool = stage->pool;
    return (self->gains = sb_alloc(pool, self->gain_steps * self->numbers, sizeof(float), err)) &&
           (self->squares = sb_alloc(pool, self->numbers, sizeof *self->squares, err)) &&
           (self->good = sb_alloc(pool, self->lanes, sizeof *self->good, err)) &&
           sb_defer(pool, free_leveller, self, err);
}

bool sb_add_level(sb_chain *chain, const sb_level_options *options, sb_error *err) {
    return sb_chain_need_floats(chain, err) && add_leveller(chain, options, err);
}

const double *sb_add_gauge(sb_chain *chain, double rms, sb_error *err) {
    if (!add_leveller(chain, &(sb_level_options){rms}, err))
        return NULL;
    leveller *self = chain->last->state;
    self->step = sb_alloc(chain->pool, self->numbers, sizeof *self->step, err);
    self->rms = self->step ? sb_alloc(chain->pool, self->numbers, sizeof *self->rms, err) : NULL;
    return self->rms;
}
