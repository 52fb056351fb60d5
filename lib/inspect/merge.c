#include "inspect/merge.h"

#include "stage/lanes.h"
#include "stream/values.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    sb_source source;
    sb_axis along;
    const sb_log *log;
    sb_lockstep *walk;
    sb_pool header_pool;
    sb_buffer converted; // one stream's samples, as the output holds them
    // Streams give their marks early by different amounts, so these wait until a span reaches them.
    sb_buffer marks;
    sb_ratio last_mark;  // that went out
    int64_t end;         // of the last span
    int64_t *lacking;    // steps, for each stream
    sb_event held_event; // waits behind the last marks of a segment
    sb_error held_error;
    bool is_holding;
} merger;

static int by_position(const void *left, const void *right) {
    const sb_mark *a = left, *b = right;
    return sb_compare(a->position, b->position);
}

// Where two streams mark one instant, the mark that was read first is kept.
static bool queue_marks(merger *self, const sb_track *track, sb_error *err) {
    for (size_t i = 0; i < track->piece.mark_count; i++) {
        sb_mark mark = track->piece.marks[i];
        mark.position = sb_add(mark.position, sb_whole(track->shift));
        if (!sb_has_value(mark.position))
            return sb_fail(err, "a mark of %s cannot be placed exactly", track->name);
        if (sb_has_value(self->last_mark) && sb_compare(mark.position, self->last_mark) <= 0)
            continue;
        size_t count = self->marks.size / sizeof mark, at = count;
        if (count && bsearch(&mark, self->marks.data, count, sizeof mark, by_position))
            continue;
        if (!sb_buffer_append(&self->marks, &mark, sizeof mark, err))
            return false;
        sb_mark *queue = self->marks.data;
        for (; at && by_position(&queue[at - 1], &mark) > 0; at--)
            queue[at] = queue[at - 1];
        queue[at] = mark;
    }
    return true;
}

static bool release_marks(merger *self, sb_wide last_step, sb_parcel *parcel, sb_error *err) {
    sb_mark *queue = self->marks.data;
    size_t count = self->marks.size / sizeof *queue, due = 0;
    for (; due < count && sb_ceil(queue[due].position) <= last_step; due++) {
        self->last_mark = queue[due].position;
        if (!sb_parcel_add_mark(parcel, queue[due], err))
            return false;
    }
    self->marks.size -= due * sizeof *queue;
    if (due)
        memmove(queue, queue + due, self->marks.size);
    return true;
}

// A stream's samples for the span in the output's type, or zeros if it has none.
static const char *samples_of(merger *self, const sb_track *track, size_t steps, sb_error *err) {
    const sb_header *out = &self->source.header;
    size_t numbers = steps * sb_step_numbers(&track->header);
    if (track->piece.count && track->header.bits == out->bits)
        return track->piece.samples;
    if (!sb_buffer_reserve(&self->converted, numbers, sb_number_bytes(out), err))
        return NULL;
    if (track->piece.count)
        sb_to_floats(&track->header, track->piece.samples, numbers, self->converted.data);
    else
        sb_store_zeros(out, numbers, self->converted.data);
    return self->converted.data;
}

// Puts a stream's lanes into the parcel, from this input and channel on.
static bool place(merger *self, const sb_track *track, uint32_t input, uint32_t channel,
                  sb_parcel *parcel, sb_error *err) {
    const sb_header *in = &track->header, *out = &self->source.header;
    const char *from = samples_of(self, track, parcel->count, err);
    if (!from)
        return false;
    size_t out_step = sb_step_bytes(out), sample = out_step / (out->inputs * out->channels);
    size_t row = in->channels * sample;
    char *to = (char *)parcel->samples.data + (input * out->channels + channel) * sample;
    if (self->along == SB_ALONG_INPUTS)
        sb_copy_lanes(to, out_step, from, in->inputs * row, in->inputs * row, parcel->count);
    else
        sb_copy_lanes(to, out->channels * sample, from, row, row, parcel->count * in->inputs);

    int64_t first = parcel->first, end = first + (int64_t)parcel->count;
    if (!track->piece.count)
        sb_flags_add(&parcel->flags, (sb_flag){first, end, input, (uint32_t)in->inputs, channel,
                                               (uint32_t)in->channels, SB_FLAG_FILL});
    for (size_t i = 0; i < track->piece.flag_count; i++) {
        sb_flag flag = track->piece.flags[i];
        sb_flags_add(&parcel->flags,
                     (sb_flag){flag.first + track->shift, flag.end + track->shift,
                               flag.input + input, flag.inputs, flag.channel + channel,
                               flag.channels, flag.reasons});
    }
    return true;
}

static bool merge_span(merger *self, sb_parcel *parcel, sb_error *err) {
    const sb_lockstep *walk = self->walk;
    size_t steps = 0;
    for (size_t i = 0; i < walk->count; i++)
        steps = SB_MAX(steps, walk->tracks[i].piece.count);
    if (!sb_parcel_start(parcel, &self->source.header, walk->first, steps, err))
        return false;
    uint32_t input = 0, channel = 0;
    for (size_t i = 0; i < walk->count; i++) {
        const sb_track *track = &walk->tracks[i];
        if (!queue_marks(self, track, err) ||
            (steps && !place(self, track, input, channel, parcel, err)))
            return false;
        self->lacking[i] += (int64_t)(steps - track->piece.count);
        input += self->along == SB_ALONG_INPUTS ? track->header.inputs : 0;
        channel += self->along == SB_ALONG_CHANNELS ? track->header.channels : 0;
    }
    self->end = walk->end;
    return sb_flags_tidy(&parcel->flags, err) && release_marks(self, walk->end - 1, parcel, err);
}

static bool start_segment(merger *self, sb_error *err) {
    sb_lockstep *walk = self->walk;
    sb_pool pool = {0};
    sb_header merged;
    if (!sb_merge_headers(walk, self->along, &merged, &pool, err)) {
        sb_pool_free(&pool);
        return false;
    }
    sb_pool_free(&self->header_pool);
    self->header_pool = pool;
    self->source.header = merged;
    self->last_mark = (sb_ratio){0, 0};
    walk->most_steps = sb_usual_steps(&merged);
    bool loses_codes = false;
    for (const sb_track *track = walk->tracks; track < walk->tracks + walk->count; track++) {
        loses_codes |= track->header.bits != merged.bits;
        sb_explain(self->log, "%s: %s; its index 0 becomes %" PRId64, track->name,
                   sb_header_summary(&track->header).text, track->shift);
    }
    if (loses_codes)
        sb_note(self->log, "the streams differ in type or scale, so the output is float");
    return true;
}

static void note_lacking(const merger *self) {
    const sb_header *out = &self->source.header;
    bool has_zero =
        !out->bits || out->has_blank || (!out->has_levels && out->bias == floor(out->bias));
    for (size_t i = 0; i < self->walk->count; i++)
        if (self->lacking[i])
            sb_note(self->log, "%s lacks %" PRId64 " steps; they are flagged%s",
                    self->walk->tracks[i].name, self->lacking[i],
                    has_zero ? " zeros" : ", and hold a code next to zero");
}

static sb_event read_merged(sb_source *source, sb_parcel *parcel, sb_error *err) {
    merger *self = (merger *)source;
    if (!self->is_holding)
        self->held_event = sb_lockstep_next(self->walk, &self->held_error);
    sb_event event = self->held_event;
    self->is_holding = event != SB_GOT_BLOCK && self->marks.size;
    bool ok = true;
    if (self->is_holding) {
        event = SB_GOT_BLOCK;
        ok = sb_parcel_start(parcel, &source->header, self->end, 0, err) &&
             release_marks(self, INT64_MAX, parcel, err);
        self->marks.size = 0;
    } else if (event == SB_GOT_BLOCK) {
        ok = merge_span(self, parcel, err);
    } else if (event == SB_GOT_HEADER) {
        ok = start_segment(self, err);
    } else if (event == SB_GOT_END) {
        note_lacking(self);
    } else {
        *err = self->held_error;
    }
    return ok ? event : SB_GOT_ERROR;
}

static void release(void *object) {
    merger *self = object;
    sb_pool_free(&self->header_pool);
    sb_buffer_free(&self->converted);
    sb_buffer_free(&self->marks);
}

sb_source *sb_merge_open(sb_pool *pool, char *const *paths, size_t count, sb_axis along,
                         const sb_log *log, sb_error *err) {
    sb_lockstep *walk = sb_lockstep_open(pool, paths, count, true, log, err);
    int64_t *lacking = walk ? sb_alloc(pool, count, sizeof *lacking, err) : NULL;
    merger *self = lacking ? sb_alloc(pool, 1, sizeof *self, err) : NULL;
    if (!self)
        return NULL;
    *self = (merger){{read_merged, .is_live = true}, along, log, walk, .lacking = lacking};
    return sb_defer(pool, release, self, err) ? &self->source : NULL;
}
