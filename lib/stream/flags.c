#include "stream/block.h"

#include <stdlib.h>
#include <string.h>

const char *const sb_reason_names[] = {"fill", "lost",      "saturated", "timing",
                                       "user", "nonfinite", NULL};

sb_flag sb_flag_steps(const sb_header *header, int64_t first, int64_t end, uint32_t reasons) {
    return (sb_flag){first,  end, 0, (uint32_t)header->inputs, 0, (uint32_t)header->channels,
                     reasons};
}

sb_flag sb_flag_number(const sb_header *header, int64_t first, size_t n, uint32_t reasons) {
    size_t sample = header->is_complex ? n / 2 : n, lanes = header->inputs * header->channels;
    int64_t step = first + (int64_t)(sample / lanes);
    uint32_t lane = (uint32_t)(sample % lanes), channels = (uint32_t)header->channels;
    return (sb_flag){step, step + 1, lane / channels, 1, lane % channels, 1, reasons};
}

static bool same_lanes(const sb_flag *a, const sb_flag *b) {
    return a->input == b->input && a->inputs == b->inputs && a->channel == b->channel &&
           a->channels == b->channels && a->reasons == b->reasons;
}

// Widens `last` to cover `next` too, if together they make a rectangle.
static bool joins(sb_flag *last, const sb_flag *next) {
    if (same_lanes(last, next) && next->first <= last->end && last->first <= next->end) {
        last->first = SB_MIN(last->first, next->first);
        last->end = SB_MAX(last->end, next->end);
        return true;
    }
    bool beside = last->first == next->first && last->end == next->end &&
                  last->reasons == next->reasons && last->input == next->input &&
                  last->inputs == next->inputs && last->channel + last->channels == next->channel;
    if (beside)
        last->channels += next->channels;
    return beside;
}

void sb_flags_add(sb_flags *flags, sb_flag flag) {
    if (flag.first >= flag.end || !flag.inputs || !flag.channels || !flag.reasons ||
        (flags->count && joins(&flags->items[flags->count - 1], &flag)))
        return;
    if (flags->count == flags->capacity) {
        size_t capacity = 2 * flags->capacity + 16;
        sb_flag *items = realloc(flags->items, capacity * sizeof *items);
        if (!items) {
            flags->failed = true;
            return;
        }
        flags->items = items;
        flags->capacity = capacity;
    }
    flags->items[flags->count++] = flag;
}

void sb_flags_add_within(sb_flags *flags, const sb_flag *from, size_t count, int64_t first,
                         int64_t end) {
    for (size_t i = 0; i < count; i++) {
        sb_flag flag = from[i];
        flag.first = SB_MAX(flag.first, first);
        flag.end = SB_MIN(flag.end, end);
        sb_flags_add(flags, flag);
    }
}

#define ORDER_BY(field)                                                                            \
    if (a->field != b->field)                                                                      \
    return a->field < b->field ? -1 : 1

static int by_lanes(const void *left, const void *right) {
    const sb_flag *a = left, *b = right;
    ORDER_BY(reasons);
    ORDER_BY(input);
    ORDER_BY(inputs);
    ORDER_BY(channel);
    ORDER_BY(channels);
    ORDER_BY(first);
    return 0;
}

static int by_steps(const void *left, const void *right) {
    const sb_flag *a = left, *b = right;
    ORDER_BY(first);
    ORDER_BY(end);
    return by_lanes(a, b);
}

static void sort_and_join(sb_flags *flags, int (*order)(const void *, const void *)) {
    qsort(flags->items, flags->count, sizeof *flags->items, order);
    size_t kept = 1;
    for (size_t i = 1; i < flags->count; i++)
        if (!joins(&flags->items[kept - 1], &flags->items[i]))
            flags->items[kept++] = flags->items[i];
    flags->count = kept;
}

bool sb_flags_tidy(sb_flags *flags, sb_error *err) {
    if (flags->count > 1) {
        sort_and_join(flags, by_lanes);
        sort_and_join(flags, by_steps);
    }
    return !flags->failed || sb_fail(err, "out of memory for flags; use smaller frames");
}

void sb_flags_free(sb_flags *flags) {
    free(flags->items);
    *flags = (sb_flags){0};
}

void sb_block_mask(const sb_header *header, const sb_block *block, uint8_t *mask) {
    size_t lanes = header->inputs * header->channels;
    memset(mask, 0, block->count * lanes);
    for (size_t i = 0; i < block->flag_count; i++) {
        sb_flag flag = block->flags[i];
        int64_t end = SB_MIN(flag.end, sb_block_end(block));
        // Reasons that a later release adds still show.
        uint8_t reasons = (uint8_t)(flag.reasons | (flag.reasons > 0xff ? 0x80 : 0));
        for (int64_t step = SB_MAX(flag.first, block->first); step < end; step++)
            for (size_t input = flag.input; input < flag.input + flag.inputs; input++) {
                uint8_t *row =
                    mask + (size_t)(step - block->first) * lanes + input * header->channels;
                for (size_t c = flag.channel; c < flag.channel + flag.channels; c++)
                    row[c] |= reasons;
            }
    }
}
