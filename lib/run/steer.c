#include "run/steer.h"

#include "base/limits.h"
#include "base/utc.h"
#include "run/backlog.h"
#include "run/line.h"
#include "stream/header_text.h"
#include "stream/mark_queue.h"

#include <string.h>

// The filter under one set of settings. Of its outputs, only [first, end) are passed on.
typedef struct {
    sb_sink outlet;
    sb_sink *next;
    sb_pool pool;
    sb_chain chain;
    sb_line *line;
    sb_buffer header_text;
    sb_flags slice_flags;
    int64_t first, end;
    int64_t reach; // input steps that neighbouring outputs share
    atomic_bool done;
} course;

typedef struct {
    sb_helm *helm;
    course courses[2], *current, *coming;
    const sb_order_to_change *order; // that `coming` is built for
    sb_ratio at, last_at;            // input positions of this order, once known, and the last
    int64_t handover;                // the input position at which `current` has given its all
    int64_t first, position;
    bool started;
    sb_backlog recent[2];
    sb_mark_queue marks; // each waits for its step, so that it lands in the right segment
    sb_flags slice_flags;
} pilot;

static bool write_outlet(sb_sink *sink, const sb_block *block, sb_error *err) {
    course *c = (course *)sink;
    sb_block slice;
    if (!sb_block_slice(sb_chain_header(&c->chain), block, c->first, c->end, &c->slice_flags,
                        &slice, err))
        return false;
    slice.first = SB_MAX(c->first, SB_MIN(slice.first, c->end));
    slice.marks = block->marks;
    slice.mark_count = block->mark_count;
    return c->next->write(c->next, &slice, err);
}

static void close_course(course *c) {
    sb_pool_free(&c->pool);
    sb_buffer_free(&c->header_text);
    sb_flags_free(&c->slice_flags);
}

static bool open_course(course *c, const sb_stage *stage, const sb_filter *filter, sb_error *err) {
    close_course(c);
    *c = (course){.outlet = {.write = write_outlet}, .first = INT64_MIN, .end = INT64_MAX};
    c->chain = (sb_chain){.pool = &c->pool, .source = stage->in};
    if (!sb_add_filter(filter, &c->chain, err))
        return false;
    if (c->chain.last && c->chain.last->late_header)
        return sb_refuse(err,
                         "these options need the whole stream, so --control cannot change them");
    sb_span span = {c->chain.first, NULL};
    for (const sb_stage *s = span.first; s; s = s->next)
        if (s->geometry.length > SB_MAX(s->geometry.down, s->geometry.up))
            c->reach = -sb_oldest_needed(span, 0);
    return sb_header_to_text(sb_chain_header(&c->chain), &c->header_text, err) &&
           (c->line = sb_line_open(&c->pool, span, &c->outlet, &c->done, err));
}

// The first output at or after an input position.
static int64_t output_at(const course *c, sb_ratio position) {
    sb_wide output =
        sb_ceil(sb_index_at(sb_chain_header(&c->chain), sb_time_at(&c->chain.source, position)));
    return (int64_t)SB_MAX(-SB_MAX_INDEX, SB_MIN(output, SB_MAX_INDEX));
}

static void take_order(sb_stage *stage) {
    pilot *self = stage->state;
    while (!self->order && (self->order = self->helm->next(self->helm))) {
        sb_error reason = {0};
        self->at = (sb_ratio){0, 0};
        if (!open_course(self->coming, stage, &self->order->filter, &reason)) {
            self->helm->settle(self->helm, &reason);
            self->order = NULL;
        }
    }
}

static sb_ratio position_of_order(const sb_stage *stage) {
    const pilot *self = stage->state;
    sb_quantity moment = self->order->moment;
    if (self->order->timing == SB_AT_ONCE)
        return sb_whole(self->position);
    if (self->order->timing == SB_AT_MARK) {
        for (size_t i = 0; i < sb_marks_waiting(&self->marks); i++) {
            sb_ratio position = sb_mark_at(&self->marks, i)->position;
            if (!sb_has_value(self->last_at) || sb_compare(position, self->last_at) > 0)
                return position;
        }
        return (sb_ratio){0, 0};
    }
    if (moment.unit == SB_UTC)
        moment.value = sb_utc_elapsed(stage->in.epoch, moment.value);
    return moment.unit == SB_NO_UNIT ? moment.value : sb_index_at(&stage->in, moment.value);
}

// The steps in a block, for a filter that drops incomplete ones; else 1.
static int64_t whole_block(const course *c) {
    for (const sb_stage *s = c->chain.first; s; s = s->next)
        if (s->geometry.ends == SB_ENDS_WHOLE)
            return s->geometry.down;
    return 1;
}

// No sample is left between the old blocks and the new ones if they change where both have an edge.
static void wait_for_common_edge(pilot *self) {
    int64_t old = whole_block(self->current), fresh = whole_block(self->coming);
    int64_t wait = sb_mod(-self->handover, old / (int64_t)sb_gcd(old, fresh) * fresh);
    if (!wait)
        return;
    self->handover += wait;
    self->at = sb_whole(self->handover);
    self->current->end = sb_outputs_settled(self->current->chain.first, self->handover);
}

// Fixes where the order takes effect, if that can be known yet. One that is overdue does so at
// once.
static void schedule(sb_stage *stage) {
    pilot *self = stage->state;
    if (!self->order || sb_has_value(self->at) ||
        !sb_has_value(self->at = position_of_order(stage)))
        return;
    course *old = self->current;
    bool untouched = self->position == self->first;
    self->handover = self->position;
    if (untouched && sb_compare(self->at, sb_whole(self->first)) <= 0)
        return;
    if (output_at(old, self->at) < sb_outputs_settled(old->chain.first, self->position)) {
        if (self->order->timing == SB_AT_MOMENT)
            sb_note(stage->log, "a change for index %.0f came late, and starts at %lld",
                    sb_to_double(self->at), (long long)self->position);
        self->at = sb_whole(self->position);
    }
    old->end = output_at(old, self->at);
    self->handover = SB_MAX(self->position, sb_position_settling(old->chain.first, old->end));
    if (whole_block(self->coming) != whole_block(old))
        wait_for_common_edge(self);
}

static bool finish_course(course *c, sb_error *err) {
    if (!sb_line_finish(c->line, err))
        return false;
    sb_report_line(c->line);
    return true;
}

static bool hand_over(sb_stage *stage, sb_sink *next, sb_error *err) {
    pilot *self = stage->state;
    course *old = self->current, *fresh = self->coming;
    old->next = fresh->next = next;
    if (!finish_course(old, err))
        return false;
    self->current = fresh;
    self->coming = old;
    self->last_at = self->at;
    self->order = NULL;
    self->helm->settle(self->helm, NULL);
    if ((fresh->header_text.size != old->header_text.size ||
         memcmp(fresh->header_text.data, old->header_text.data, old->header_text.size) != 0) &&
        !next->begin(next, sb_chain_header(&fresh->chain), err))
        return false;
    // Blocks share no input, so the new ones just go on from here; nor is there any at the start.
    if ((!fresh->reach && !old->reach) || old->end == INT64_MAX)
        return true;
    fresh->first = output_at(fresh, self->at);
    return sb_backlog_replay(&self->recent[0], sb_line_inlet(fresh->line), err);
}

static bool remember(sb_stage *stage, const sb_block *block, sb_error *err) {
    pilot *self = stage->state;
    // Enough for a filter some times longer than this one, should an order for one come late.
    int64_t reach = 4 * self->current->reach + (self->order ? self->coming->reach : 0);
    int64_t first = sb_block_end(block) - reach - (reach > 0);
    sb_backlog old = self->recent[0];
    self->recent[0] = self->recent[1];
    self->recent[1] = old;
    sb_backlog_clear(&self->recent[0]);
    return sb_backlog_add_from(&self->recent[0], &self->recent[1], first, err) &&
           sb_backlog_add_block(&self->recent[0], block, first, err);
}

// Takes the current course up to `end`, with the marks that are due.
static bool advance(sb_stage *stage, const sb_block *block, int64_t end, sb_sink *next,
                    sb_error *err) {
    pilot *self = stage->state;
    sb_block slice;
    if (!sb_block_slice(&stage->in, block, self->position, end, &self->slice_flags, &slice, err))
        return false;
    slice.first = SB_MIN(slice.first, end);
    sb_ratio due = sb_whole(end);
    if (self->order && sb_has_value(self->at) && sb_compare(self->at, due) < 0)
        due = self->at;
    slice.marks = sb_take_marks_before(&self->marks, due, &slice.mark_count);
    self->position = end;
    self->current->next = next;
    sb_sink *inlet = sb_line_inlet(self->current->line);
    return inlet->write(inlet, &slice, err) && remember(stage, &slice, err);
}

static bool accept(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    pilot *self = stage->state;
    int64_t end = sb_block_end(block);
    if (!self->started)
        self->first = self->position = block->first;
    self->started = true;
    if (!sb_queue_marks(&self->marks, block, err))
        return false;
    for (bool changes = true; changes;) {
        take_order(stage);
        schedule(stage);
        // An order for the very start does not wait for a step, or it would leave an empty segment.
        changes = self->order && sb_has_value(self->at) &&
                  (self->handover < end || self->current->end == INT64_MAX);
        int64_t stop = changes ? self->handover : end;
        bool idle = changes && stop == self->position;
        if ((!idle && !advance(stage, block, stop, next, err)) ||
            (changes && !hand_over(stage, next, err)))
            return false;
    }
    stage->done = self->current->done;
    return true;
}

static bool finish(sb_stage *stage, sb_sink *next, sb_error *err) {
    pilot *self = stage->state;
    sb_block rest = {.first = self->position};
    sb_sink *inlet = sb_line_inlet(self->current->line);
    rest.marks = sb_take_marks_before(&self->marks, sb_whole(INT64_MAX), &rest.mark_count);
    self->current->next = next;
    return (!rest.mark_count || inlet->write(inlet, &rest, err)) &&
           finish_course(self->current, err);
}

static void release(void *object) {
    pilot *self = object;
    close_course(&self->courses[0]);
    close_course(&self->courses[1]);
    sb_mark_queue_free(&self->marks);
    sb_flags_free(&self->slice_flags);
}

bool sb_add_steered(sb_chain *chain, sb_helm *helm, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(pilot), err);
    if (!stage)
        return false;
    pilot *self = stage->state;
    *self = (pilot){.helm = helm, .current = &self->courses[0], .coming = &self->courses[1]};
    stage->accept = accept;
    stage->finish = finish;
    stage->past = SB_PAST_ALL;
    stage->late_header = true;
    return sb_defer(stage->pool, release, self, err) &&
           sb_backlog_init(&self->recent[0], &stage->in, stage->pool, err) &&
           sb_backlog_init(&self->recent[1], &stage->in, stage->pool, err) &&
           open_course(self->current, stage, &helm->filter, err) &&
           sb_header_clone(&stage->out, sb_chain_header(&self->current->chain), stage->pool, err);
}
