#include "fuzz.h"

#include "format/tar.h"
#include "stream/frame.h"
#include "stream/header_text.h"
#include "stream/reader.h"

#include <string.h>

typedef struct {
    const uint8_t *at, *end;
    sb_buffer *mended;
    sb_pool pool;
    sb_header header;
    sb_error err;
} mender;

static void copy_up_to(mender *m, const uint8_t *end) {
    assert(sb_buffer_append(m->mended, m->at, (size_t)(end - m->at), &m->err));
    m->at = end;
}

static bool mend_header(mender *m) {
    const uint8_t *key =
        memmem(m->at, (size_t)(m->end - m->at), SB_CHECKSUM_KEY, strlen(SB_CHECKSUM_KEY));
    const uint8_t *last = key ? memchr(key + 1, '\n', (size_t)(m->end - key - 1)) : NULL;
    if (!last)
        return false;
    sb_buffer text = {0};
    assert(sb_buffer_append(&text, m->at, (size_t)(key + 1 - m->at), &m->err) &&
           sb_seal_header_text(&text, &m->err) &&
           sb_buffer_append(m->mended, text.data, text.size, &m->err));
    m->at = last + 1;
    bool parsed = sb_header_from_text(&text, &m->header, &m->pool, &m->err);
    sb_buffer_free(&text);
    return parsed;
}

static bool mend_frame(mender *m) {
    uint8_t bytes[SB_HEAD_BYTES];
    sb_frame_head head;
    if (m->end - m->at < SB_HEAD_BYTES)
        return false;
    memcpy(bytes, m->at, sizeof bytes);
    uint64_t checksum = sb_checksum(bytes, sizeof bytes - sizeof checksum);
    memcpy(bytes + sizeof bytes - sizeof checksum, &checksum, sizeof checksum);
    if (!sb_decode_head(bytes, &head))
        return false;
    m->at += sizeof bytes;
    size_t notes = sb_notes_bytes(&head), samples = sb_samples_bytes(&head, &m->header);
    bool whole = notes + samples <= (size_t)(m->end - m->at);
    if (whole) {
        head.notes_checksum = sb_checksum(m->at, notes);
        head.samples_checksum = sb_checksum(m->at + notes, head.count * sb_step_bytes(&m->header));
    }
    sb_encode_head(&head, bytes);
    assert(sb_buffer_append(m->mended, bytes, sizeof bytes, &m->err));
    copy_up_to(m, whole ? m->at + notes + samples : m->end);
    return whole;
}

void mend_stream(const uint8_t *bytes, size_t size, sb_buffer *mended) {
    mender m = {bytes, bytes + size, mended};
    for (bool going = sb_looks_like_stream(bytes, size); going;)
        going =
            sb_looks_like_stream(m.at, (size_t)(m.end - m.at)) ? mend_header(&m) : mend_frame(&m);
    copy_up_to(&m, m.end);
    sb_pool_free(&m.pool);
}

void mend_tar(uint8_t *bytes, size_t size) {
    enum { CHECKSUM_AT = 148, CHECKSUM_BYTES = 8, MAGIC_AT = 257 };
    for (size_t at = 0; at + SB_TAR_BLOCK <= size; at += SB_TAR_BLOCK) {
        uint8_t *block = bytes + at;
        if (memcmp(block + MAGIC_AT, "ustar", strlen("ustar")) != 0)
            continue;
        memset(block + CHECKSUM_AT, ' ', CHECKSUM_BYTES);
        unsigned sum = 0;
        for (size_t i = 0; i < SB_TAR_BLOCK; i++)
            sum += block[i];
        memcpy(block + CHECKSUM_AT, sb_format("%07o", sum).text, CHECKSUM_BYTES);
    }
}
