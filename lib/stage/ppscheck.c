#include "stage/ppscheck.h"

#include "base/limits.h"

#include <inttypes.h>

typedef struct {
    sb_ratio period;    // steps
    sb_ratio last_mark; // no value before the first
    // Steps are in doubt from here on, until the next mark: where that is due, if all is well.
    int64_t doubt_from;
    // Doubts that a mark has ended. Marks can come early, so these may lie beyond the block.
    sb_parcel ended;
    sb_parcel room; // for the flags of the block that goes out
    int64_t end, marks, slips, flagged;
    sb_wide misses;
    sb_ratio first_fault;
    sb_ratio last_interval; // steps
    bool has_good_interval;
} checker;

static int64_t step_from(sb_ratio position) {
    return (int64_t)SB_MAX(-SB_MAX_INDEX, SB_MIN(sb_ceil(position), SB_MAX_INDEX));
}

static void count_fault(checker *self, sb_ratio position, sb_wide misses, bool slipped) {
    if (!sb_has_value(self->first_fault) && (misses || slipped))
        self->first_fault = misses ? sb_add(self->last_mark, self->period) : position;
    self->misses = SB_MIN(self->misses + misses, INT64_MAX);
    self->slips += slipped;
}

static bool take_mark(sb_stage *stage, sb_ratio position, sb_error *err) {
    checker *self = stage->state;
    sb_ratio periods =
        self->marks++ ? sb_div(sb_sub(position, self->last_mark), self->period) : sb_whole(1);
    sb_ratio due = sb_add(position, self->period);
    if (!sb_has_value(periods) || !sb_has_value(due))
        return sb_fail(err, "the mark at index %s cannot be timed exactly; use a rounder --period",
                       sb_exact(position).text);
    // A mark stands for the due one that is nearest, and those before that one were missed.
    sb_wide nearest = sb_floor(sb_add(periods, sb_fraction(1, 2)));
    count_fault(self, position, SB_MAX(nearest, 1) - 1, !sb_is_whole(periods) || nearest < 1);
    sb_flags_add(&self->ended.flags,
                 sb_flag_steps(&stage->in, self->doubt_from, step_from(position), SB_FLAG_TIMING));
    self->doubt_from = step_from(sb_equal(periods, sb_whole(1)) ? due : position);
    self->has_good_interval |= self->marks > 1 && sb_equal(periods, sb_whole(1));
    self->last_interval = sb_sub(position, self->last_mark);
    self->last_mark = position;
    return true;
}

static void forget_before(sb_flags *flags, int64_t step) {
    size_t kept = 0;
    for (size_t i = 0; i < flags->count; i++)
        if (flags->items[i].end > step)
            flags->items[kept++] = flags->items[i];
    flags->count = kept;
}

static bool accept(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    checker *self = stage->state;
    sb_flags *flags = &self->room.flags, *ended = &self->ended.flags;
    int64_t first = block->first, end = self->end = sb_block_end(block);
    for (size_t i = 0; i < block->mark_count; i++)
        if (!take_mark(stage, block->marks[i].position, err))
            return false;

    flags->count = 0;
    sb_flags_add_within(flags, ended->items, ended->count, first, end);
    sb_flags_add(flags,
                 sb_flag_steps(&stage->in, SB_MAX(first, self->doubt_from), end, SB_FLAG_TIMING));
    forget_before(ended, end);
    for (size_t i = 0; i < flags->count; i++)
        self->flagged += flags->items[i].end - flags->items[i].first;
    sb_flags_add_within(flags, block->flags, block->flag_count, first, end);
    flags->failed |= ended->failed;
    if (!sb_flags_tidy(flags, err))
        return false;
    sb_block checked = *block;
    checked.flags = flags->items;
    checked.flag_count = flags->count;
    return next->write(next, &checked, err);
}

// Says what the period may be, when the one given never held.
static sb_text likely_period(const sb_stage *stage) {
    const checker *self = stage->state;
    sb_ratio seconds = sb_div(self->last_interval, stage->in.rate);
    if (self->has_good_interval || !sb_has_value(seconds))
        return (sb_text){""};
    return sb_format("; none is %s after the last, and the final two fit --period %ss",
                     sb_seconds(sb_div(self->period, stage->in.rate)).text, sb_exact(seconds).text);
}

static bool finish(sb_stage *stage, sb_sink *next, sb_error *err) {
    (void)next, (void)err;
    checker *self = stage->state;
    if (!self->marks) {
        if (self->flagged)
            sb_note(stage->log, "there are no marks, so all %" PRId64 " steps are flagged",
                    self->flagged);
        return true;
    }
    sb_ratio last_step = sb_whole(self->end - 1);
    sb_wide overdue = sb_floor(sb_div(sb_sub(last_step, self->last_mark), self->period));
    count_fault(self, last_step, SB_MAX(overdue, 0), false);
    if (self->slips || self->misses)
        sb_note(stage->log,
                "%" PRId64 " marks, %" PRId64 " slipped, %" PRId64 " missed, the first fault at "
                "index %s; %" PRId64 " steps flagged%s",
                self->marks, self->slips, (int64_t)self->misses, sb_exact(self->first_fault).text,
                self->flagged, likely_period(stage).text);
    else
        sb_explain(stage->log, "%" PRId64 " marks, all on time; %" PRId64 " steps flagged",
                   self->marks, self->flagged);
    return true;
}

bool sb_add_ppscheck(sb_chain *chain, sb_ratio period, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(checker), err);
    if (!stage)
        return false;
    checker *self = stage->state;
    self->period = sb_mul(period, stage->in.rate);
    self->doubt_from = -SB_MAX_INDEX;
    if (!sb_has_value(self->period))
        return sb_refuse(err, "--period cannot be counted in steps; give it with fewer digits");
    stage->accept = accept;
    stage->finish = finish;
    stage->past = SB_PAST_ALL;
    sb_explain(chain->log, "expecting a mark every %s, which is %s steps", sb_seconds(period).text,
               sb_exact(self->period).text);
    return sb_own_parcel(stage->pool, &self->ended, err) &&
           sb_own_parcel(stage->pool, &self->room, err);
}
