#include "stage/events.h"

typedef struct {
    sb_events events;
    sb_ratio origin, period; // of the marks, in steps
    sb_parcel extras;        // the flags and marks of the block that is being written
} inserter;

bool sb_stretches_add(sb_stretches *stretches, sb_stretch stretch, sb_pool *pool, sb_error *err) {
    sb_stretch *joined = sb_alloc(pool, stretches->count + 1, sizeof *joined, err);
    if (!joined)
        return false;
    const sb_stretch *old = stretches->items;
    size_t n = 0, count = 0;
    for (; n < stretches->count && old[n].end < stretch.first; n++)
        joined[count++] = old[n];
    for (; n < stretches->count && old[n].first <= stretch.end; n++)
        stretch =
            (sb_stretch){SB_MIN(stretch.first, old[n].first), SB_MAX(stretch.end, old[n].end)};
    joined[count++] = stretch;
    for (; n < stretches->count; n++)
        joined[count++] = old[n];
    *stretches = (sb_stretches){joined, count};
    return true;
}

sb_stretch sb_stretch_from(sb_stretches stretches, int64_t index) {
    for (size_t n = 0; n < stretches.count; n++)
        if (stretches.items[n].end > index)
            return stretches.items[n];
    return (sb_stretch){INT64_MAX, INT64_MAX};
}

// Each mark goes with the first step at or after it.
static bool add_marks(inserter *self, sb_stretch steps, sb_error *err) {
    sb_ratio before = sb_div(sb_sub(sb_whole(steps.first - 1), self->origin), self->period);
    for (sb_wide n = sb_floor(before) + 1;; n++) {
        sb_mark mark = {sb_add(self->origin, sb_scale(self->period, n, 1)), (uint64_t)n};
        if (!sb_has_value(before) || !sb_has_value(mark.position))
            return sb_fail(err, "the marks near index %lld cannot be exact; use a rounder period",
                           (long long)steps.first);
        if (sb_ceil(mark.position) >= steps.end)
            return true;
        if (!sb_parcel_add_mark(&self->extras, mark, err))
            return false;
    }
}

static bool write_steps(sb_stage *stage, const sb_block *block, sb_stretch steps, sb_sink *next,
                        sb_error *err) {
    inserter *self = stage->state;
    sb_flags *flags = &self->extras.flags;
    sb_parcel_clear(&self->extras);
    sb_flags_add_within(flags, block->flags, block->flag_count, steps.first, steps.end);
    for (size_t n = 0; n < self->events.flag_count; n++) {
        sb_aimed_flag wanted = self->events.flags[n];
        sb_flag flag =
            sb_flag_steps(&stage->out, wanted.steps.first, wanted.steps.end, SB_FLAG_USER);
        if (wanted.aim.is_single) {
            flag.input = (uint32_t)wanted.aim.input;
            flag.inputs = 1;
        }
        sb_flags_add_within(flags, &flag, 1, steps.first, steps.end);
    }
    bool makes_marks = sb_has_value(self->period);
    if (!sb_flags_tidy(flags, err) || (makes_marks && !add_marks(self, steps, err)))
        return false;
    sb_block piece = sb_parcel_block(&self->extras);
    piece.first = steps.first;
    piece.count = (size_t)(steps.end - steps.first);
    if (piece.count)
        piece.samples = (const char *)block->samples +
                        (size_t)(steps.first - block->first) * sb_step_bytes(&stage->in);
    if (!makes_marks && steps.first == block->first) {
        piece.marks = block->marks;
        piece.mark_count = block->mark_count;
    }
    return next->write(next, &piece, err);
}

static bool accept(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    const inserter *self = stage->state;
    int64_t end = sb_block_end(block);
    // The steps before a gap and after it are written even if there are none, since an empty block
    // tells where the stream starts or ends.
    for (int64_t at = block->first;;) {
        sb_stretch gap = sb_stretch_from(self->events.gaps, at);
        sb_stretch steps = {at, SB_MAX(at, SB_MIN(gap.first, end))};
        if (!write_steps(stage, block, steps, next, err))
            return false;
        if (steps.end == end)
            return true;
        at = SB_MIN(gap.end, end);
    }
}

bool sb_add_events(sb_chain *chain, const sb_events *events, sb_error *err) {
    sb_quantity period = events->mark_period;
    if (!sb_has_value(period.value) && !events->flag_count && !events->gaps.count)
        return true;
    for (size_t n = 0; n < events->flag_count; n++)
        if (!sb_check_aim(events->flags[n].aim, sb_chain_header(chain)->inputs, err))
            return false;
    sb_stage *stage = sb_chain_add(chain, sizeof(inserter), err);
    if (!stage)
        return false;
    inserter *self = stage->state;
    *self = (inserter){*events, sb_whole(0), period.value};
    if (period.unit == SB_SECONDS) {
        self->origin = sb_index_at(&stage->in, sb_whole(0));
        self->period = sb_mul(period.value, stage->in.rate);
        if (sb_floor(self->period) < 1)
            return sb_refuse(err,
                             "marks every %s do not suit a rate of %s; they must be a step or "
                             "more apart",
                             sb_seconds(period.value).text, sb_hertz(stage->in.rate).text);
    }
    if (period.unit == SB_NO_UNIT && sb_equal(period.value, sb_whole(1)) &&
        !sb_equal(stage->in.rate, sb_whole(1)))
        sb_note(stage->log, "--mark 1 marks every step; for one a second, give --mark 1s");
    if (sb_has_value(self->period))
        sb_explain(stage->log, "a mark every %s steps", sb_exact(self->period).text);
    stage->accept = accept;
    return sb_own_parcel(stage->pool, &self->extras, err);
}
