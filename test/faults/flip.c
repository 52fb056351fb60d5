// Flips each bit of the stream on standard input in turn. The reader must notice, and never give a
// wrong block.
#include "../unit/check.h"

#include "stream/frame.h"
#include "stream/header_text.h"
#include "stream/reader.h"

#include <string.h>

enum { MOST_BLOCKS = 16, MOST_BYTES = 4096 };

typedef struct {
    bool is_complete;
    size_t count;
    uint64_t digests[MOST_BLOCKS]; // of each block with its header, index, flags and marks
    int64_t ends[MOST_BLOCKS];     // the byte after each
} reading;

static uint64_t digest(const sb_header *header, const sb_parcel *parcel) {
    sb_error err;
    sb_buffer all = {0}, notes = {0};
    sb_block block = sb_parcel_block(parcel);
    CHECK(sb_header_to_text(header, &all, &err) && sb_encode_notes(&block, &notes, &err) &&
          sb_buffer_append(&all, notes.data, notes.size, &err) &&
          sb_buffer_append(&all, &block.first, sizeof block.first, &err) &&
          sb_buffer_append(&all, block.samples, block.count * sb_step_bytes(header), &err));
    uint64_t result = sb_checksum(all.data, all.size);
    sb_buffer_free(&all);
    sb_buffer_free(&notes);
    return result;
}

static reading read_all(const uint8_t *bytes, size_t size, bool recover) {
    sb_pool pool = {0};
    sb_error err = {0};
    sb_parcel parcel = {0};
    sb_input *input = sb_input_from_memory(&pool, bytes, size, &err);
    sb_source *source = input ? sb_reader_open(&pool, input, recover, NULL, &err) : NULL;
    CHECK(source);
    reading result = {0};
    sb_event event;
    while ((event = source->read(source, &parcel, &err)) != SB_GOT_END && event != SB_GOT_ERROR)
        if (event == SB_GOT_BLOCK) {
            CHECK(result.count < MOST_BLOCKS);
            result.ends[result.count] = input->position;
            result.digests[result.count++] = digest(&source->header, &parcel);
        }
    result.is_complete = event == SB_GOT_END;
    CHECK(result.is_complete || err.fault == SB_BAD_DATA);
    sb_parcel_free(&parcel);
    sb_pool_free(&pool);
    return result;
}

// Just the blocks that end before the damage come out.
static void check_refusal(const reading *whole, const reading *got, size_t byte) {
    size_t before = 0;
    while (before < whole->count && whole->ends[before] <= (int64_t)byte)
        before++;
    CHECK(!got->is_complete && got->count == before);
    CHECK(!memcmp(got->digests, whole->digests, before * sizeof *got->digests));
}

static void check_recovery(const reading *whole, const reading *got) {
    size_t matched = 0;
    for (size_t i = 0; i < whole->count && matched < got->count; i++)
        matched += whole->digests[i] == got->digests[matched];
    CHECK(matched == got->count);
    CHECK(got->is_complete && got->count + 1 >= whole->count);
}

int main(void) {
    static uint8_t bytes[MOST_BYTES];
    size_t size = fread(bytes, 1, sizeof bytes, stdin);
    CHECK(feof(stdin));
    reading whole = read_all(bytes, size, false);
    CHECK(whole.is_complete && whole.count > 4);
    for (size_t byte = 0; byte < size; byte++)
        for (int bit = 0; bit < 8; bit++) {
            bytes[byte] ^= 1 << bit;
            reading refused = read_all(bytes, size, false), saved = read_all(bytes, size, true);
            check_refusal(&whole, &refused, byte);
            check_recovery(&whole, &saved);
            bytes[byte] ^= 1 << bit;
        }
    return 0;
}
