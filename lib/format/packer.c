#include "format/packer.h"

#include "base/limits.h"
#include "format/packing.h"
#include "format/reorder.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    sb_sink sink;
    sb_packer *format;
    sb_outlet *outlet;
    const sb_log *log;
    const sb_header *header;
    bool is_placed;
    sb_wide shift;    // from an index to a position
    int64_t position; // of the next step; -1 before the first
    sb_buffer staged; // the steps so far of a frame that spans blocks
    sb_buffer invalid, rows, spare, frame;
    sb_flags spoiling; // the block's flags that make a frame invalid
    sb_buffer marks;   // that have not been reached
    uint64_t mark_code;
    int64_t frames, invalid_frames, gaps, trimmed, padded;
} packing;

static bool begin(sb_sink *sink, const sb_header *header, sb_error *err) {
    packing *self = (packing *)sink;
    sb_packer *format = self->format;
    bool is_first = !self->header;
    if (self->staged.size && sb_step_bytes(header) != sb_step_bytes(self->header))
        return sb_fail(err, "the type of sample changes inside a frame; pack each segment alone");
    self->header = header;
    self->is_placed = false;
    self->marks.size = 0;
    if (!format->begin(format, header, err) ||
        !sb_outlet_check(self->outlet, format->threads, format->frame_bytes, err) ||
        !sb_buffer_reserve(&self->invalid, format->threads, sizeof(bool), err))
        return false;
    if (is_first)
        memset(self->invalid.data, 0, format->threads * sizeof(bool));
    return true;
}

static void pass_marks(packing *self, int64_t position) {
    sb_mark *marks = self->marks.data;
    size_t count = self->marks.size / sizeof *marks, passed = 0;
    while (passed < count && sb_ceil(marks[passed].position) <= position - self->shift)
        self->mark_code = marks[passed++].code;
    self->marks.size -= passed * sizeof *marks;
    if (passed)
        memmove(marks, marks + passed, self->marks.size);
}

// Writes the set of frames that ends at the present position.
static bool write_set(packing *self, const void *steps, sb_error *err) {
    sb_packer *format = self->format;
    size_t threads = format->threads, unit = sb_step_bytes(self->header) / threads;
    if (threads > 1) {
        if (!sb_buffer_reserve(&self->rows, format->steps, threads * unit, err) ||
            !sb_buffer_reserve(&self->spare, format->steps, threads * unit, err))
            return false;
        sb_deinterleave(steps, threads, format->steps, unit, self->spare.data, self->rows.data);
        steps = self->rows.data;
    }
    if (!sb_buffer_reserve(&self->frame, format->frame_bytes, 1, err) ||
        !sb_outlet_pace(self->outlet, (double)format->steps / sb_to_double(self->header->rate),
                        err))
        return false;
    int64_t number = self->position / (int64_t)format->steps - 1;
    pass_marks(self, number * (int64_t)format->steps);
    bool *invalid = self->invalid.data;
    for (size_t thread = 0; thread < threads; invalid[thread++] = false) {
        sb_frame_content content = {number, thread, invalid[thread],
                                    (const char *)steps + thread * format->steps * unit,
                                    self->mark_code};
        self->frames++;
        self->invalid_frames += content.invalid;
        if (content.invalid && format->omits_invalid)
            continue;
        if (!format->encode(format, self->header, &content, self->frame.data, err) ||
            !sb_outlet_write(self->outlet, thread, self->frame.data, format->frame_bytes, err))
            return false;
    }
    return true;
}

static size_t steps_to_boundary(const packing *self) {
    return self->format->steps - (size_t)self->position % self->format->steps;
}

// Adds steps that go no further than the end of the frame; NULL adds padding.
static bool add_steps(packing *self, const void *steps, size_t count, sb_error *err) {
    size_t bytes = count * sb_step_bytes(self->header);
    bool completes = count == steps_to_boundary(self);
    self->position += (int64_t)count;
    if (steps && count == self->format->steps)
        return write_set(self, steps, err);
    if (!sb_buffer_reserve(&self->staged, self->staged.size + bytes, 1, err))
        return false;
    char *end = (char *)self->staged.data + self->staged.size;
    if (steps) {
        memcpy(end, steps, bytes);
    } else {
        memset(end, 0, bytes);
        memset(self->invalid.data, true, self->format->threads * sizeof(bool));
    }
    self->staged.size = completes ? 0 : self->staged.size + bytes;
    return !completes || write_set(self, self->staged.data, err);
}

static bool skip_to(packing *self, int64_t position, sb_error *err) {
    int64_t steps = (int64_t)self->format->steps, boundary = position - position % steps;
    if (self->position < 0) {
        self->position = boundary;
        self->padded += position - boundary;
    }
    while (self->position < position) {
        if (self->position % steps == 0 && (boundary - self->position) / steps > SB_LONGEST_FILL) {
            self->position = boundary;
            self->gaps++;
            continue;
        }
        size_t count = SB_MIN(steps_to_boundary(self), (size_t)(position - self->position));
        if (!add_steps(self, NULL, count, err))
            return false;
    }
    return true;
}

static void mark_invalid(packing *self, int64_t first, int64_t end) {
    size_t channels = self->header->channels;
    size_t lanes = self->header->inputs * channels / self->format->threads;
    for (size_t i = 0; i < self->spoiling.count; i++) {
        sb_flag flag = self->spoiling.items[i];
        if (flag.first >= end || flag.end <= first)
            continue;
        for (size_t input = flag.input; input < flag.input + flag.inputs; input++) {
            size_t lane = input * channels + flag.channel;
            for (size_t thread = lane / lanes; thread * lanes < lane + flag.channels; thread++)
                ((bool *)self->invalid.data)[thread] = true;
        }
    }
}

static bool place(packing *self, const sb_block *block, sb_error *err) {
    if (!self->is_placed) {
        sb_wide position;
        if (!self->format->place(self->format, self->header, block->first, self->position,
                                 &position, err))
            return false;
        self->shift = position - block->first;
        self->is_placed = true;
    }
    if (sb_block_end(block) + self->shift > SB_MAX_INDEX)
        return sb_fail(err, "step %" PRId64 " is too far from the first to be counted in frames",
                       block->first);
    return true;
}

static bool write_block(sb_sink *sink, const sb_block *block, sb_error *err) {
    packing *self = (packing *)sink;
    if (!sb_buffer_append(&self->marks, block->marks, block->mark_count * sizeof(sb_mark), err))
        return false;
    if (!block->count)
        return true;
    self->spoiling.count = 0;
    for (size_t i = 0; i < block->flag_count; i++)
        if (block->flags[i].reasons != SB_FLAG_SATURATED)
            sb_flags_add(&self->spoiling, block->flags[i]);
    if (!sb_flags_tidy(&self->spoiling, err) || !place(self, block, err))
        return false;
    int64_t end = sb_block_end(block);
    int64_t index = (int64_t)SB_MIN(SB_MAX(block->first, -self->shift), end);
    self->trimmed += index - block->first;
    if (index < end && !skip_to(self, (int64_t)(index + self->shift), err))
        return false;
    for (size_t count; index < end; index += (int64_t)count) {
        size_t offset = (size_t)(index - block->first) * sb_step_bytes(self->header);
        count = SB_MIN(steps_to_boundary(self), (size_t)(end - index));
        mark_invalid(self, index, index + (int64_t)count);
        if (!add_steps(self, (const char *)block->samples + offset, count, err))
            return false;
    }
    return true;
}

static bool flush(sb_sink *sink, sb_error *err) {
    return sb_outlet_flush(((packing *)sink)->outlet, err);
}

static void report(const packing *self) {
    const char *fate = self->format->omits_invalid ? "left out" : "marked invalid";
    if (self->trimmed)
        sb_note(self->log, "trimmed %" PRId64 " steps from before the format's earliest time",
                self->trimmed);
    if (self->padded)
        sb_note(self->log, "the ends fall %" PRId64 " steps short of whole frames", self->padded);
    if (self->invalid_frames)
        sb_note(self->log,
                "%" PRId64 " of %" PRId64 " frames are %s, since samples are flagged or missing",
                self->invalid_frames, self->frames, fate);
    if (self->gaps)
        sb_note(self->log, "gaps of more than %d frames, left as jumps in time: %" PRId64,
                SB_LONGEST_FILL, self->gaps);
    if (self->format->finish)
        self->format->finish(self->format);
}

static bool end_frames(sb_sink *sink, bool complete, sb_error *err) {
    packing *self = (packing *)sink;
    (void)complete; // frames have no way to say so
    if (self->staged.size) {
        self->padded += (int64_t)steps_to_boundary(self);
        if (!add_steps(self, NULL, steps_to_boundary(self), err))
            return false;
    }
    report(self);
    return flush(sink, err);
}

static void release(void *object) {
    packing *self = object;
    sb_buffer_free(&self->staged);
    sb_buffer_free(&self->invalid);
    sb_buffer_free(&self->rows);
    sb_buffer_free(&self->spare);
    sb_buffer_free(&self->frame);
    sb_buffer_free(&self->marks);
    sb_flags_free(&self->spoiling);
}

sb_sink *sb_packer_open(sb_pool *pool, sb_packer *format, sb_outlet *outlet, const sb_log *log,
                        sb_error *err) {
    packing *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self)
        return NULL;
    *self = (packing){{begin, write_block, flush, end_frames}, format, outlet, log, .position = -1};
    return sb_defer(pool, release, self, err) ? &self->sink : NULL;
}
