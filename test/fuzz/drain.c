#include "fuzz.h"

#include "base/limits.h"
#include "stream/header_text.h"
#include "stream/values.h"

#include <string.h>

enum { NARROW_LANES = 16 };

typedef struct {
    sb_sink sink;
    const sb_header *header;
    int64_t end;
} drain;

// Whatever header can be written reads back, and is then written in the same way for good.
static bool begin(sb_sink *sink, const sb_header *header, sb_error *err) {
    *(drain *)sink = (drain){*sink, header, -SB_MAX_INDEX};
    sb_pool pool = {0};
    sb_buffer first = {0}, second = {0};
    sb_header copy;
    bool written = sb_header_to_text(header, &first, err);
    if (written) {
        assert(sb_header_from_text(&first, &copy, &pool, err));
        assert(sb_header_to_text(&copy, &second, err));
        assert(first.size == second.size && !memcmp(first.data, second.data, first.size));
    }
    sb_buffer_free(&first);
    sb_buffer_free(&second);
    sb_pool_free(&pool);
    return written;
}

static bool write_block(sb_sink *sink, const sb_block *block, sb_error *err) {
    (void)err;
    drain *self = (drain *)sink;
    const sb_header *header = self->header;
    assert(block->first >= self->end && sb_block_end(block) <= SB_MAX_INDEX);
    self->end = sb_block_end(block);
    for (size_t i = 0; i < block->flag_count; i++) {
        sb_flag flag = block->flags[i];
        assert(block->first <= flag.first && flag.first < flag.end && flag.end <= self->end);
        assert((size_t)flag.input + flag.inputs <= header->inputs);
        assert((size_t)flag.channel + flag.channels <= header->channels);
    }
    for (size_t i = 0; i < block->mark_count; i++)
        assert(sb_has_value(block->marks[i].position));
    if (block->count) {
        float value;
        size_t last = block->count * sb_step_bytes(header) - sb_number_bytes(header);
        sb_to_floats(header, (const char *)block->samples + last, 1, &value);
    }
    return true;
}

static bool end(sb_sink *sink, bool complete, sb_error *err) {
    (void)sink, (void)complete, (void)err;
    return true;
}

static sb_sink *open_drain(const void *settings, sb_context *context, sb_error *err) {
    (void)settings;
    drain fresh = {{.begin = begin, .write = write_block, .end = end}};
    return sb_copy(context->pool, &fresh, 1, sizeof fresh, err);
}

static bool refuse_wide(const void *settings, sb_chain *chain, sb_error *err) {
    (void)settings;
    const sb_header *header = sb_chain_header(chain);
    return header->inputs * header->channels <= NARROW_LANES || sb_fail(err, "too wide");
}

const sb_tool tool_drain = {.name = "drain", .open_sink = open_drain};
const sb_tool tool_narrow = {.name = "narrow", .build = refuse_wide};
