#include "run/backlog.h"

static sb_backlog_entry *entry_at(const sb_backlog *backlog, size_t i) {
    return (sb_backlog_entry *)backlog->entries.data + i;
}

void sb_backlog_clear(sb_backlog *backlog) {
    backlog->count = backlog->steps = 0;
}

sb_parcel *sb_backlog_spare(sb_backlog *backlog, sb_error *err) {
    sb_backlog_entry fresh = {0};
    if (backlog->entries.size == backlog->count * sizeof fresh &&
        !sb_buffer_append(&backlog->entries, &fresh, sizeof fresh, err))
        return NULL;
    sb_backlog_entry *entry = entry_at(backlog, backlog->count);
    entry->flushed = false;
    sb_parcel_clear(&entry->parcel);
    return &entry->parcel;
}

void sb_backlog_commit(sb_backlog *backlog) {
    backlog->steps += entry_at(backlog, backlog->count++)->parcel.count;
}

static bool keep(sb_sink *sink, const sb_block *block, sb_error *err) {
    sb_backlog *backlog = (sb_backlog *)sink;
    sb_parcel *parcel = sb_backlog_spare(backlog, err);
    if (!parcel || !sb_parcel_append(parcel, backlog->header, block, err))
        return false;
    sb_backlog_commit(backlog);
    return true;
}

static bool keep_flush(sb_sink *sink, sb_error *err) {
    (void)err;
    sb_backlog *backlog = (sb_backlog *)sink;
    if (backlog->count)
        entry_at(backlog, backlog->count - 1)->flushed = true;
    return true;
}

bool sb_backlog_add_block(sb_backlog *backlog, const sb_block *block, int64_t first,
                          sb_error *err) {
    sb_block slice;
    return !block->count || sb_block_end(block) <= first ||
           (sb_block_slice(backlog->header, block, first, INT64_MAX, &backlog->slice_flags, &slice,
                           err) &&
            keep(&backlog->sink, &slice, err));
}

bool sb_backlog_add_from(sb_backlog *backlog, const sb_backlog *other, int64_t first,
                         sb_error *err) {
    for (size_t i = 0; i < other->count; i++) {
        sb_block block = sb_parcel_block(&entry_at(other, i)->parcel);
        if (!sb_backlog_add_block(backlog, &block, first, err))
            return false;
    }
    return true;
}

bool sb_backlog_replay(const sb_backlog *backlog, sb_sink *to, sb_error *err) {
    for (size_t i = 0; i < backlog->count; i++) {
        const sb_backlog_entry *entry = entry_at(backlog, i);
        sb_block block = sb_parcel_block(&entry->parcel);
        if (!to->write(to, &block, err) || (entry->flushed && to->flush && !to->flush(to, err)))
            return false;
    }
    return true;
}

int64_t sb_backlog_first(const sb_backlog *backlog) {
    return entry_at(backlog, 0)->parcel.first;
}

int64_t sb_backlog_end(const sb_backlog *backlog) {
    const sb_parcel *last = &entry_at(backlog, backlog->count - 1)->parcel;
    return last->first + (int64_t)last->count;
}

static void release(void *object) {
    sb_backlog *backlog = object;
    for (size_t i = 0; i < backlog->entries.size / sizeof(sb_backlog_entry); i++)
        sb_parcel_free(&entry_at(backlog, i)->parcel);
    sb_buffer_free(&backlog->entries);
    sb_flags_free(&backlog->slice_flags);
}

bool sb_backlog_init(sb_backlog *backlog, const sb_header *header, sb_pool *pool, sb_error *err) {
    *backlog = (sb_backlog){.sink = {.write = keep, .flush = keep_flush}, .header = header};
    return sb_defer(pool, release, backlog, err);
}
