#include "stream/mark_queue.h"

#include <string.h>

size_t sb_marks_waiting(const sb_mark_queue *queue) {
    return queue->marks.size / sizeof(sb_mark) - queue->taken;
}

const sb_mark *sb_mark_at(const sb_mark_queue *queue, size_t i) {
    return (const sb_mark *)queue->marks.data + queue->taken + i;
}

bool sb_queue_marks(sb_mark_queue *queue, const sb_block *block, sb_error *err) {
    if (queue->taken) {
        queue->marks.size = sb_marks_waiting(queue) * sizeof(sb_mark);
        memmove(queue->marks.data, sb_mark_at(queue, 0), queue->marks.size);
        queue->taken = 0;
    }
    return sb_buffer_append(&queue->marks, block->marks, block->mark_count * sizeof(sb_mark), err);
}

const sb_mark *sb_take_marks_before(sb_mark_queue *queue, sb_ratio position, size_t *count) {
    *count = 0;
    while (*count < sb_marks_waiting(queue) &&
           sb_compare(sb_mark_at(queue, *count)->position, position) < 0)
        ++*count;
    const sb_mark *marks = *count ? sb_mark_at(queue, 0) : NULL;
    queue->taken += *count;
    return marks;
}

void sb_mark_queue_free(sb_mark_queue *queue) {
    sb_buffer_free(&queue->marks);
    queue->taken = 0;
}
