// The libFuzzer harness. FUZZ_READERS holds `numbers`, `run`, or pipelines, one to a line.
// Before a pipeline, `part` runs the second third of it, and `heads` pads headers into frames.
// An input's first byte picks the reader and how it is fed, and the rest is what it reads.
#include "fuzz.h"

#include "cli/fuse.h"
#include "format/drx_header.h"
#include "format/pulsar.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define X(tool) extern const sb_tool tool;
SB_TOOLS
#undef X
#define X(tool) &(tool),
static const sb_tool *const tools[] = {&tool_drain, &tool_narrow, SB_TOOLS NULL};

enum { WHICH_READER = 0x3f, THROUGH_PIPE = 0x40, AS_IT_IS = 0x80, PIPE_BYTES = 1 << 16 };
enum { HEAD_BYTES = 32, MOST_HEADS = 8, CUT_SHORT = 0x77 };

static void put_on_standard_input(const void *bytes, size_t size, bool through_pipe) {
    int ends[2];
    if (through_pipe)
        assert(pipe2(ends, O_NONBLOCK) == 0);
    else
        ends[0] = dup(ends[1] = memfd_create("input", 0));
    assert(write(ends[1], bytes, size) == (ssize_t)size);
    assert(through_pipe || lseek(ends[0], 0, SEEK_SET) == 0);
    assert(dup2(ends[0], STDIN_FILENO) == STDIN_FILENO);
    close(ends[0]);
    close(ends[1]);
}

// Mutations of a long frame would seldom meet its header, so the input holds only the head of each.
// Junk is slow to hunt through, so it stays short.
static void pad_heads(const uint8_t *bytes, size_t size, const sb_frame_rules *rules,
                      sb_buffer *frames) {
    sb_error err;
    for (size_t at = 0; at + HEAD_BYTES <= size && at < MOST_HEADS * HEAD_BYTES; at += HEAD_BYTES) {
        size_t length = SB_MAX(rules->length(bytes + at), HEAD_BYTES);
        assert(sb_buffer_reserve(frames, frames->size + length, 1, &err));
        memcpy(memset((char *)frames->data + frames->size, 0, length), bytes + at, HEAD_BYTES);
        frames->size += length - (bytes[at + HEAD_BYTES - 1] == CUT_SHORT);
    }
}

static bool take_word(char **text, const char *word) {
    bool found = !strncmp(*text, word, strlen(word));
    *text += found ? strlen(word) : 0;
    return found;
}

static void fuzz_pipeline(char *pipeline, uint8_t choice, const uint8_t *bytes, size_t size,
                          sb_pool *pool) {
    sb_error err = {0};
    sb_buffer input = {0};
    sb_part part = take_word(&pipeline, "part ") ? (sb_part){2, 3} : (sb_part){1, 1};
    if (take_word(&pipeline, "heads "))
        pad_heads(bytes, size, strstr(pipeline, "drx") ? &sb_drx_rules : &sb_pulsar_rules, &input);
    else if (choice & AS_IT_IS)
        assert(sb_buffer_append(&input, bytes, size, &err));
    else
        mend_stream(bytes, size, &input);
    if (!(choice & AS_IT_IS))
        mend_tar(input.data, input.size);
    put_on_standard_input(input.data, input.size, choice & THROUGH_PIPE && input.size < PIPE_BYTES);
    sb_buffer_free(&input);
    sb_context context = {.pool = pool, .operands = &pipeline, .operand_count = 1, .threads = 1};
    if (!sb_run_fused(tools, &context, part, &err))
        assert(err.fault && *err.text);
}

static int unused_descriptors(void) {
    struct pollfd low[32];
    for (int i = 0; i < (int)SB_COUNT(low); i++)
        low[i] = (struct pollfd){.fd = i};
    assert(poll(low, SB_COUNT(low), 0) >= 0);
    int count = 0;
    for (size_t i = 0; i < SB_COUNT(low); i++)
        count += low[i].revents == POLLNVAL;
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (!size)
        return 0;
    sb_pool pool = {0};
    sb_error err;
    size_t count;
    int unused = unused_descriptors();
    const char *lines = getenv("FUZZ_READERS");
    assert(lines);
    char **readers = sb_split(&pool, lines, '\n', &count, &err);
    // Not from the pool, whose slack would hide a read past the end.
    char *text = strndup((const char *)bytes + 1, size - 1);
    assert(readers && text);
    char *reader = readers[(bytes[0] & WHICH_READER) % count];
    if (!strcmp(reader, "numbers"))
        fuzz_numbers(text, &pool);
    else if (!strcmp(reader, "run"))
        fuzz_run_string(tools, text, &pool);
    else
        fuzz_pipeline(reader, bytes[0], bytes + 1, size - 1, &pool);
    sb_pool_free(&pool);
    free(text);
    assert(unused_descriptors() == unused);
    return 0;
}
