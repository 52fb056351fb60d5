#include "stream/block.h"

#include "base/limits.h"

void sb_parcel_clear(sb_parcel *parcel) {
    parcel->count = parcel->samples.size = parcel->marks.size = parcel->flags.count = 0;
}

void *sb_parcel_start(sb_parcel *parcel, const sb_header *header, int64_t first, size_t count,
                      sb_error *err) {
    sb_parcel_clear(parcel);
    if (first < -SB_MAX_INDEX || (sb_wide)first + count > SB_MAX_INDEX) {
        sb_set_error(err, SB_BAD_DATA, "index %lld is past the limit of 2^62; use a later epoch",
                     (long long)first);
        return NULL;
    }
    if (!sb_buffer_reserve(&parcel->samples, count, sb_step_bytes(header), err))
        return NULL;
    parcel->first = first;
    parcel->count = count;
    return parcel->samples.data;
}

bool sb_parcel_add_mark(sb_parcel *parcel, sb_mark mark, sb_error *err) {
    return sb_buffer_append(&parcel->marks, &mark, sizeof mark, err);
}

bool sb_parcel_append(sb_parcel *parcel, const sb_header *header, const sb_block *block,
                      sb_error *err) {
    size_t step_bytes = sb_step_bytes(header);
    if (!parcel->count)
        parcel->first = block->first;
    parcel->samples.size = parcel->count * step_bytes;
    if (!sb_buffer_append(&parcel->samples, block->samples, block->count * step_bytes, err) ||
        !sb_buffer_append(&parcel->marks, block->marks, block->mark_count * sizeof(sb_mark), err))
        return false;
    parcel->count += block->count;
    for (size_t i = 0; i < block->flag_count; i++)
        sb_flags_add(&parcel->flags, block->flags[i]);
    return !parcel->flags.failed || sb_flags_tidy(&parcel->flags, err);
}

sb_block sb_parcel_block(const sb_parcel *parcel) {
    return (sb_block){.first = parcel->first,
                      .count = parcel->count,
                      .samples = parcel->samples.data,
                      .flags = parcel->flags.items,
                      .flag_count = parcel->flags.count,
                      .marks = parcel->marks.data,
                      .mark_count = parcel->marks.size / sizeof(sb_mark)};
}

void sb_parcel_free(sb_parcel *parcel) {
    sb_buffer_free(&parcel->samples);
    sb_buffer_free(&parcel->marks);
    sb_flags_free(&parcel->flags);
    parcel->count = 0;
}

static void release_parcel(void *parcel) {
    sb_parcel_free(parcel);
}

bool sb_own_parcel(sb_pool *pool, sb_parcel *parcel, sb_error *err) {
    return sb_defer(pool, release_parcel, parcel, err);
}

bool sb_block_slice(const sb_header *header, const sb_block *block, int64_t first, int64_t end,
                    sb_flags *room, sb_block *slice, sb_error *err) {
    first = SB_MIN(SB_MAX(first, block->first), sb_block_end(block));
    end = SB_MAX(first, SB_MIN(end, sb_block_end(block)));
    size_t skipped = (size_t)(first - block->first) * sb_step_bytes(header);
    room->count = 0;
    sb_flags_add_within(room, block->flags, block->flag_count, first, end);
    *slice =
        (sb_block){.first = first,
                   .count = (size_t)(end - first),
                   .samples = skipped ? (const char *)block->samples + skipped : block->samples,
                   .flags = room->items,
                   .flag_count = room->count};
    return !room->failed || sb_flags_tidy(room, err);
}
