#include "stream/writer.h"

#include "base/limits.h"
#include "stream/header_text.h"

enum { MAX_WAITING_MARKS = 1024 };

// Frames are cut only by what is written and where it is flushed, never by the clock, so the same
// command gives the same bytes.
typedef struct {
    sb_sink sink;
    sb_output *output;
    size_t asked_steps, frame_steps;
    sb_part part;
    const sb_header *header;
    sb_buffer bytes;
    sb_flags slice_flags;
    sb_parcel waiting; // small blocks, gathered into one frame; and marks that have no frame yet
    // Steps from `written_end` to `position` are waiting or are a gap. Before the first frame,
    // `written_end` is where the segment starts.
    int64_t written_end, position;
    bool has_position, has_frame;
} writer;

static bool put_head(writer *w, const sb_frame_head *head, sb_error *err) {
    uint8_t bytes[SB_HEAD_BYTES];
    sb_encode_head(head, bytes);
    return sb_output_write(w->output, bytes, sizeof bytes, err);
}

static bool put_frame(writer *w, const sb_block *block, sb_error *err) {
    static const uint8_t padding[SB_ALIGNMENT];
    // A stream that starts inside a gap says so with an empty frame.
    if (!w->has_frame && block->first > w->written_end &&
        !put_frame(w, &(sb_block){.first = w->written_end}, err))
        return false;
    if (!sb_encode_notes(block, &w->bytes, err))
        return false;
    size_t size = block->count * sb_step_bytes(w->header);
    sb_frame_head head = {.kind = SB_FRAME_DATA,
                          .first = block->first,
                          .count = (uint32_t)block->count,
                          .flag_count = (uint32_t)block->flag_count,
                          .mark_count = (uint32_t)block->mark_count,
                          .notes_checksum = sb_checksum(w->bytes.data, w->bytes.size),
                          .samples_checksum = sb_checksum(block->samples, size)};
    w->has_frame = true;
    w->written_end = sb_block_end(block);
    return put_head(w, &head, err) &&
           sb_output_write(w->output, w->bytes.data, w->bytes.size, err) &&
           sb_output_write(w->output, block->samples, size, err) &&
           sb_output_write(w->output, padding, sb_round_up(size, SB_ALIGNMENT) - size, err);
}

static bool put_waiting(writer *w, sb_error *err) {
    if (!w->waiting.count)
        w->waiting.first = w->position;
    if (!sb_flags_tidy(&w->waiting.flags, err))
        return false;
    sb_block block = sb_parcel_block(&w->waiting);
    sb_parcel_clear(&w->waiting);
    return put_frame(w, &block, err);
}

static bool put_waiting_steps(writer *w, sb_error *err) {
    return !w->waiting.count || put_waiting(w, err);
}

static bool put_steps(writer *w, const sb_block *block, sb_error *err) {
    bool large = 2 * block->count >= w->frame_steps; // worth a frame of its own, and no copy
    if ((large || block->first != w->position) && !put_waiting_steps(w, err))
        return false;
    for (int64_t at = block->first; at < sb_block_end(block);) {
        sb_block slice;
        int64_t room = (int64_t)(w->frame_steps - w->waiting.count);
        if (!sb_block_slice(w->header, block, at, at + room, &w->slice_flags, &slice, err))
            return false;
        at = sb_block_end(&slice);
        bool direct = large && !w->waiting.marks.size && 2 * slice.count >= w->frame_steps;
        if (!(direct ? put_frame(w, &slice, err)
                     : sb_parcel_append(&w->waiting, w->header, &slice, err)))
            return false;
        if (w->waiting.count == w->frame_steps && !put_waiting(w, err))
            return false;
    }
    return true;
}

static bool write_block(sb_sink *sink, const sb_block *block, sb_error *err) {
    writer *w = (writer *)sink;
    if (!w->has_position)
        w->written_end = w->position = block->first;
    w->has_position = true;
    if (block->first < w->position || block->first < -SB_MAX_INDEX ||
        block->first > SB_MAX_INDEX - (int64_t)block->count)
        return sb_fail(err,
                       "cannot write index %lld after %lld; indices rise, and stay within 2^62",
                       (long long)block->first, (long long)w->position);
    if (!sb_buffer_append(&w->waiting.marks, block->marks, block->mark_count * sizeof(sb_mark),
                          err) ||
        !put_steps(w, block, err))
        return false;
    w->position = sb_block_end(block);
    return w->waiting.marks.size < MAX_WAITING_MARKS * sizeof(sb_mark) || put_waiting(w, err);
}

static bool flush(sb_sink *sink, sb_error *err) {
    writer *w = (writer *)sink;
    return put_waiting_steps(w, err) && sb_output_flush(w->output, err);
}

// Leftover marks, or a gap at the very end, need an empty frame. So does a part without steps,
// which may be the one that tells where the whole stream starts or ends.
static bool close_segment(writer *w, sb_error *err) {
    if (!put_waiting_steps(w, err))
        return false;
    bool unplaced = w->part.count > 1 && w->has_position && !w->has_frame;
    return (!w->waiting.marks.size && w->position == w->written_end && !unplaced) ||
           put_waiting(w, err);
}

static bool begin(sb_sink *sink, const sb_header *header, sb_error *err) {
    writer *w = (writer *)sink;
    if (w->header &&
        !(close_segment(w, err) && put_head(w, &(sb_frame_head){.kind = SB_FRAME_BREAK}, err)))
        return false;
    if (!sb_header_to_text(header, &w->bytes, err))
        return false;
    w->header = header;
    w->has_position = w->has_frame = false;
    w->written_end = w->position = 0;
    w->frame_steps = sb_usual_steps(header);
    if (w->asked_steps)
        w->frame_steps = SB_MIN(w->asked_steps, SB_MAX_FRAME_BYTES / sb_step_bytes(header));
    return sb_output_write(w->output, w->bytes.data, w->bytes.size, err) && flush(sink, err);
}

static bool end(sb_sink *sink, bool complete, sb_error *err) {
    writer *w = (writer *)sink;
    sb_frame_head head = {.kind = SB_FRAME_END, .part = w->part};
    return close_segment(w, err) && (!complete || put_head(w, &head, err)) && flush(sink, err);
}

static void release(void *object) {
    writer *w = object;
    sb_buffer_free(&w->bytes);
    sb_flags_free(&w->slice_flags);
    sb_parcel_free(&w->waiting);
}

sb_sink *sb_writer_open(sb_pool *pool, sb_output *output, size_t frame_steps, sb_part part,
                        sb_error *err) {
    if (!sb_output_check_binary(output, "a sample stream", err))
        return NULL;
    writer *w = sb_alloc(pool, 1, sizeof *w, err);
    if (!w)
        return NULL;
    *w = (writer){.sink = {begin, write_block, flush, end},
                  .output = output,
                  .asked_steps = frame_steps,
                  .part = part};
    return sb_defer(pool, release, w, err) ? &w->sink : NULL;
}
