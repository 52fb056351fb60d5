#include "stage/pick.h"

#include "base/limits.h"
#include "base/utc.h"

#include <inttypes.h>

// Outside every stream, yet safe to do arithmetic on.
#define BEFORE_ALL (-SB_MAX_INDEX - 1)
#define AFTER_ALL (SB_MAX_INDEX + 1)

typedef struct {
    sb_ratio from, steps;       // either may have no value
    int64_t first, end;         // the range, once the stage is primed
    int64_t met_first, met_end; // how far the input has been seen to reach
    bool met, wrote;
    sb_parcel room;
} range_picker;

static int64_t first_step_from(sb_ratio position) {
    return (int64_t)SB_MAX(BEFORE_ALL, SB_MIN(sb_ceil(position), AFTER_ALL));
}

static bool place_range(sb_stage *stage, sb_ratio from, sb_error *err) {
    range_picker *self = stage->state;
    sb_ratio end = sb_has_value(self->steps) ? sb_add(from, self->steps) : sb_whole(AFTER_ALL);
    if (!sb_has_value(from) || !sb_has_value(end))
        return sb_refuse(err, "the range cannot be placed exactly; give it with fewer digits");
    self->first = first_step_from(from);
    self->end = first_step_from(end);
    stage->primed = true;
    return true;
}

// A mark goes with the first step at or after it, so neighbouring ranges share none.
static bool pick_marks(range_picker *self, const sb_block *block, sb_block *picked, sb_error *err) {
    sb_buffer *marks = &self->room.marks;
    marks->size = 0;
    for (size_t i = 0; i < block->mark_count; i++) {
        int64_t step = first_step_from(block->marks[i].position);
        if ((step >= self->first || !sb_has_value(self->from)) && step < self->end &&
            !sb_buffer_append(marks, &block->marks[i], sizeof(sb_mark), err))
            return false;
    }
    picked->marks = marks->data;
    picked->mark_count = marks->size / sizeof(sb_mark);
    return true;
}

static bool accept_range(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    range_picker *self = stage->state;
    if (!stage->primed && !place_range(stage, sb_whole(block->first), err))
        return false;
    bool starts_in_gap = self->met && self->met_end <= self->first && self->first < block->first;
    self->met_first = self->met ? self->met_first : block->first;
    self->met_end = sb_block_end(block);
    self->met = true;
    stage->done = self->met_end >= self->end;

    sb_block picked;
    if (!sb_block_slice(&stage->in, block, self->first, self->end, &self->room.flags, &picked,
                        err) ||
        !pick_marks(self, block, &picked, err))
        return false;
    picked.first = SB_MAX(self->first, SB_MIN(block->first, self->end));
    if (starts_in_gap && !next->write(next, &(sb_block){.first = self->first}, err))
        return false;
    self->wrote |= starts_in_gap;
    bool inside = block->first >= self->first && (self->wrote || block->first < self->end);
    if (!inside && !picked.count && !picked.mark_count)
        return true;
    self->wrote = true;
    return next->write(next, &picked, err);
}

static bool finish_range(sb_stage *stage, sb_sink *next, sb_error *err) {
    (void)next, (void)err;
    const range_picker *self = stage->state;
    bool missed = self->end <= self->met_first || self->met_end <= self->first;
    if (self->met && missed && self->first < self->end)
        sb_note(stage->log,
                "no samples lie in the range from index %" PRId64 "; the input starts at index "
                "%" PRId64 ", %s after its epoch, and was read up to index %" PRId64,
                self->first, self->met_first,
                sb_seconds(sb_time_at(&stage->in, sb_whole(self->met_first))).text, self->met_end);
    return true;
}

static sb_ratio index_of(const sb_header *header, sb_quantity moment) {
    if (moment.unit == SB_UTC)
        return sb_index_at(header, sb_utc_elapsed(header->epoch, moment.value));
    return moment.unit == SB_SECONDS ? sb_index_at(header, moment.value) : moment.value;
}

bool sb_pick_range(sb_chain *chain, sb_range range, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(range_picker), err);
    if (!stage)
        return false;
    range_picker *self = stage->state;
    bool has_from = sb_has_value(range.from.value), has_length = sb_has_value(range.length.value);
    self->from = index_of(&stage->in, range.from);
    self->steps = range.length.unit == SB_SECONDS ? sb_mul(range.length.value, stage->in.rate)
                                                  : range.length.value;
    if (has_length && !sb_has_value(self->steps))
        return sb_refuse(err, "the duration cannot be counted in steps; give it with fewer digits");
    if (has_from && !place_range(stage, self->from, err))
        return false;
    stage->accept = accept_range;
    stage->finish = finish_range;
    stage->past = has_from ? SB_PAST_RUNNING : SB_PAST_START;
    sb_explain(chain->log, "keeping %s steps from %s",
               has_length ? sb_exact(self->steps).text : "all",
               has_from ? sb_format("index %" PRId64, self->first).text : "the start");
    return sb_own_parcel(stage->pool, &self->room, err);
}

// Marks wait for the first good step, so that they do not start the stream early. Past this many
// they go without it.
enum { MOST_WAITING_MARKS = 4096 };

typedef struct {
    sb_parcel room; // the block's flags in order, and the marks that wait
    int64_t written_end, met_end;
} valid_picker;

static bool write_with_marks(sb_stage *stage, sb_block block, sb_sink *next, sb_error *err) {
    valid_picker *self = stage->state;
    block.marks = self->room.marks.data;
    block.mark_count = self->room.marks.size / sizeof(sb_mark);
    self->room.marks.size = 0;
    stage->primed = true;
    self->written_end = sb_block_end(&block);
    return next->write(next, &block, err);
}

static bool write_waiting_marks(sb_stage *stage, sb_sink *next, sb_error *err) {
    valid_picker *self = stage->state;
    sb_block empty = {.first = stage->primed ? self->written_end : self->met_end};
    return !self->room.marks.size || write_with_marks(stage, empty, next, err);
}

static bool accept_valid(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    valid_picker *self = stage->state;
    sb_flags *flags = &self->room.flags;
    sb_buffer *marks = &self->room.marks;
    self->met_end = sb_block_end(block);
    flags->count = 0;
    sb_flags_add_within(flags, block->flags, block->flag_count, block->first, self->met_end);
    if (!sb_flags_tidy(flags, err) ||
        !sb_buffer_append(marks, block->marks, block->mark_count * sizeof(sb_mark), err))
        return false;

    size_t step_bytes = sb_step_bytes(&stage->in);
    int64_t first = block->first;
    for (size_t i = 0; i <= flags->count; i++) {
        int64_t end = i < flags->count ? flags->items[i].first : self->met_end;
        if (first < end) {
            size_t skipped = (size_t)(first - block->first) * step_bytes;
            sb_block good = {first, (size_t)(end - first), (const char *)block->samples + skipped};
            if (!write_with_marks(stage, good, next, err))
                return false;
        }
        if (i < flags->count)
            first = SB_MAX(first, flags->items[i].end);
    }
    bool may_wait = !stage->primed && marks->size < MOST_WAITING_MARKS * sizeof(sb_mark);
    return may_wait || write_waiting_marks(stage, next, err);
}

bool sb_pick_valid(sb_chain *chain, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(valid_picker), err);
    if (!stage)
        return false;
    valid_picker *self = stage->state;
    stage->accept = accept_valid;
    stage->finish = write_waiting_marks;
    stage->past = SB_PAST_START;
    sb_explain(chain->log, "dropping every step that has a flag");
    return sb_own_parcel(stage->pool, &self->room, err);
}
