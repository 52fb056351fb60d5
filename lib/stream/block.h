// A block is a run of consecutive steps, with its flags and marks.
#ifndef SB_STREAM_BLOCK_H
#define SB_STREAM_BLOCK_H

#include "stream/header.h"

enum {
    SB_FLAG_FILL = 1,
    SB_FLAG_LOST = 2,
    SB_FLAG_SATURATED = 4,
    SB_FLAG_TIMING = 8,
    SB_FLAG_USER = 16,
    SB_FLAG_NONFINITE = 32,
    SB_FLAG_REASONS = 6, // how many have names
};
extern const char *const sb_reason_names[];

// Steps [first, end) of some neighbouring inputs and channels. Flags may overlap, in any order.
typedef struct {
    int64_t first, end;
    uint32_t input, inputs, channel, channels;
    uint32_t reasons;
} sb_flag;

// An epoch at an exact index, which may lie between steps. Marks come in order, and no later than
// the first step at or after them; behind a filter they come earlier.
typedef struct {
    sb_ratio position;
    uint64_t code;
} sb_mark;

// Blocks come in rising order, and a jump is a gap. One of no steps says that nothing more comes
// before its index: it carries marks, or starts or ends the stream inside a gap.
typedef struct {
    int64_t first;
    size_t count;
    const void *samples;  // [step][input][channel]
    const sb_flag *flags; // all within the block
    size_t flag_count;
    const sb_mark *marks;
    size_t mark_count;
} sb_block;

static inline int64_t sb_block_end(const sb_block *block) {
    return block->first + (int64_t)block->count;
}

// Starts as {0}. Running out of memory is remembered, so that loops need not check.
typedef struct {
    sb_flag *items;
    size_t count, capacity;
    bool failed;
} sb_flags;

// Covers every input and channel.
sb_flag sb_flag_steps(const sb_header *header, int64_t first, int64_t end, uint32_t reasons);
// Covers the one sample that holds number n of an array that begins at step `first`.
sb_flag sb_flag_number(const sb_header *header, int64_t first, size_t n, uint32_t reasons);
// Ignores an empty flag, and joins one that continues the last.
void sb_flags_add(sb_flags *flags, sb_flag flag);
// Adds the parts of these flags that lie in [first, end).
void sb_flags_add_within(sb_flags *flags, const sb_flag *from, size_t count, int64_t first,
                         int64_t end);
// Joins flags that touch, and sorts them by first step. Fails if memory ran out since the start.
bool sb_flags_tidy(sb_flags *flags, sb_error *err);
void sb_flags_free(sb_flags *flags);
// Fills mask[step][input][channel] with the reasons of each sample.
void sb_block_mask(const sb_header *header, const sb_block *block, uint8_t *mask);

// Storage for a block, reused from one to the next. Starts as {0}.
typedef struct {
    int64_t first;
    size_t count;
    sb_buffer samples, marks;
    sb_flags flags;
} sb_parcel;

// Empties the parcel and returns room for its samples; `count` may be lowered afterwards.
void *sb_parcel_start(sb_parcel *parcel, const sb_header *header, int64_t first, size_t count,
                      sb_error *err);
bool sb_parcel_add_mark(sb_parcel *parcel, sb_mark mark, sb_error *err);
// Adds a copy of a block that starts where the parcel ends, or anywhere if it has no steps.
bool sb_parcel_append(sb_parcel *parcel, const sb_header *header, const sb_block *block,
                      sb_error *err);
void sb_parcel_clear(sb_parcel *parcel);
sb_block sb_parcel_block(const sb_parcel *parcel);
void sb_parcel_free(sb_parcel *parcel);
// Has the pool free a parcel that lives at least as long as it does.
bool sb_own_parcel(sb_pool *pool, sb_parcel *parcel, sb_error *err);

// Steps [first, end) of a block, clamped to it, without marks. The slice's flags are kept in
// `room`.
bool sb_block_slice(const sb_header *header, const sb_block *block, int64_t first, int64_t end,
                    sb_flags *room, sb_block *slice, sb_error *err);

#endif
