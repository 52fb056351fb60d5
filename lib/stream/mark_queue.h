// Marks that have come early, and wait for their steps.
#ifndef SB_STREAM_MARK_QUEUE_H
#define SB_STREAM_MARK_QUEUE_H

#include "stream/block.h"

// Starts as {0}.
typedef struct {
    sb_buffer marks;
    size_t taken;
} sb_mark_queue;

bool sb_queue_marks(sb_mark_queue *queue, const sb_block *block, sb_error *err);
size_t sb_marks_waiting(const sb_mark_queue *queue);
const sb_mark *sb_mark_at(const sb_mark_queue *queue, size_t i);
// The marks stay valid until more are queued.
const sb_mark *sb_take_marks_before(sb_mark_queue *queue, sb_ratio position, size_t *count);
void sb_mark_queue_free(sb_mark_queue *queue);

#endif
