#include "run/history.h"

#include <string.h>

void sb_history_reset(sb_history *history, int64_t first) {
    history->first = history->end = first;
    history->buffer.size = history->dropped = 0;
}

void sb_history_drop(sb_history *history, int64_t first) {
    if (first >= history->end) {
        sb_history_reset(history, first);
    } else if (first > history->first) {
        history->dropped += (size_t)(first - history->first) * history->step_bytes;
        history->first = first;
    }
}

bool sb_history_extend(sb_history *history, const void *samples, int64_t from, int64_t end,
                       sb_error *err) {
    sb_buffer *buffer = &history->buffer;
    size_t steps = end > history->end ? (size_t)(end - history->end) : 0;
    size_t kept = buffer->size - history->dropped, held = (size_t)(history->end - history->first);
    if (!steps)
        return true;
    // Waiting until as much is dropped as is kept bounds the moving to once per byte.
    if (history->dropped && history->dropped >= kept) {
        memmove(buffer->data, (char *)buffer->data + history->dropped, kept);
        buffer->size = kept;
        history->dropped = 0;
    }
    size_t unreclaimed = history->dropped ? history->dropped / history->step_bytes : 0;
    if (!sb_buffer_reserve(buffer, unreclaimed + held + steps, history->step_bytes, err))
        return false;
    char *to = (char *)buffer->data + buffer->size;
    size_t bytes = steps * history->step_bytes;
    if (samples)
        memcpy(to, (const char *)samples + (size_t)(history->end - from) * history->step_bytes,
               bytes);
    else
        memset(to, 0, bytes);
    buffer->size += bytes;
    history->end = end;
    return true;
}

const void *sb_history_at(const sb_history *history, int64_t index) {
    return (const char *)history->buffer.data + history->dropped +
           (size_t)(index - history->first) * history->step_bytes;
}
