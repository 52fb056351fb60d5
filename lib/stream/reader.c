#include "stream/reader.h"

#include "stream/frame.h"
#include "stream/header_text.h"

#include <string.h>

typedef enum { WANT_HEADER, WANT_FRAME, MAY_END } expectation;

typedef struct {
    sb_source source;
    bool recover;
    const sb_log *log;
    sb_pool header_pool;
    sb_buffer text, next_text, notes;
    expectation expected;
    bool has_frame;
    int64_t end;          // index after the last frame
    int64_t frames_start; // byte after the first header
    sb_part part;         // of the last end frame
} reader;

typedef enum { FOUND_ERROR, FOUND_DAMAGE, FOUND_SEGMENT, FOUND_FRAME, FOUND_END } finding;

// A whole first line with one wrong letter counts too, so that it is reported as damage.
bool sb_looks_like_stream(const uint8_t *bytes, size_t size) {
    size_t length = strlen(SB_MAGIC), wrong = 0;
    for (size_t i = 0; i < SB_MIN(length, size); i++)
        wrong += bytes[i] != (uint8_t)SB_MAGIC[i];
    return size >= length &&
           (!wrong || (wrong == 1 && size >= length + 2 &&
                       bytes[length] == '0' + SB_FORMAT_VERSION && bytes[length + 1] == '\n'));
}

static sb_text place(const reader *r, int64_t byte) {
    if (!r->has_frame)
        return sb_format("byte %lld, before any sample", (long long)byte);
    return sb_format("byte %lld, sample index %lld", (long long)byte, (long long)r->end);
}

static finding damaged(reader *r, int64_t byte, const char *cause, sb_error *err) {
    sb_set_error(err, SB_BAD_DATA, "%s is damaged at %s: %s%s", r->source.input->name,
                 place(r, byte).text, cause,
                 r->recover ? "" : "; `sb-import --recover` salvages the rest");
    return FOUND_DAMAGE;
}

static finding cut_short(reader *r, int64_t byte, sb_error *err) {
    const sb_input *input = r->source.input;
    sb_set_error(err, SB_BAD_DATA, "%s is cut short at %s: it has no end frame, so %s", input->name,
                 place(r, byte).text,
                 r->recover || input->size < 0
                     ? "the tool that wrote it failed or was stopped"
                     : "it is incomplete; `sb-import --recover` makes a whole stream of it");
    return FOUND_DAMAGE;
}

// Equal headers continue a segment.
static bool take_header(reader *r, bool *changed, sb_error *err) {
    if (!sb_read_header_text(r->source.input, &r->next_text, err))
        return false;
    *changed = r->next_text.size != r->text.size ||
               memcmp(r->next_text.data, r->text.data, r->text.size) != 0;
    if (*changed) {
        sb_pool pool = {0};
        sb_header header;
        if (!sb_header_from_text(&r->next_text, &header, &pool, err)) {
            sb_pool_free(&pool);
            return false;
        }
        sb_pool_free(&r->header_pool);
        r->header_pool = pool;
        r->source.header = header;
        sb_buffer old = r->text;
        r->text = r->next_text;
        r->next_text = old;
        r->has_frame = false;
    }
    r->expected = WANT_FRAME;
    return true;
}

static bool missing_part(const reader *r, uint32_t index, uint32_t count, sb_error *err) {
    return sb_fail(err, "%s is incomplete: part %u of %u is missing; join all parts, in order",
                   r->source.input->name, index, count);
}

static bool take_end(reader *r, sb_part part, sb_error *err) {
    sb_part last = r->part;
    bool fresh = last.index == last.count;
    r->part = part;
    r->expected = MAY_END;
    if (fresh)
        return part.index == 1 || missing_part(r, 1, part.count, err);
    return (part.count == last.count && part.index == last.index + 1) ||
           missing_part(r, last.index + 1, last.count, err);
}

static finding at_end_of_input(reader *r, size_t leftover, sb_error *err) {
    int64_t byte = r->source.input->position;
    if (r->expected != MAY_END)
        return cut_short(r, byte, err);
    if (leftover)
        return damaged(r, byte, "there are stray bytes after its end", err);
    if (r->part.index != r->part.count && !missing_part(r, r->part.index + 1, r->part.count, err))
        return FOUND_DAMAGE;
    return FOUND_END;
}

// A lost header costs all of its frames, so one that is to be recovered is mended first.
static const uint8_t *peek_next(reader *r, size_t size, size_t *got, sb_error *err) {
    sb_input *input = r->source.input;
    if (r->recover && r->expected != WANT_FRAME && !sb_mend_header_text(input, r->log, err))
        return NULL;
    return sb_input_peek(input, size, got, err);
}

// Goes through headers and end frames, up to the next thing that the caller must know of. The head
// of a data frame is left unread.
static finding find_next(reader *r, sb_frame_head *head, sb_error *err) {
    sb_input *input = r->source.input;
    for (;;) {
        size_t got;
        int64_t byte = input->position, skipped;
        const uint8_t *bytes = peek_next(r, SB_HEAD_BYTES, &got, err);
        if (!bytes)
            return FOUND_ERROR;
        if (got < SB_HEAD_BYTES)
            return at_end_of_input(r, got, err);
        if (sb_looks_like_stream(bytes, got)) {
            bool changed;
            if (r->expected == WANT_FRAME) {
                r->expected = WANT_HEADER;
                return cut_short(r, byte, err);
            }
            if (!take_header(r, &changed, err))
                return damaged(r, byte, err->text, err);
            if (changed)
                return FOUND_SEGMENT;
            continue;
        }
        if (!sb_decode_head(bytes, head) || r->expected != WANT_FRAME)
            return damaged(r, byte, "no good frame or header starts there", err);
        if (!sb_head_is_sound(head, &r->source.header))
            return damaged(r, byte, "a frame is past the format's limits", err);
        if (head->kind == SB_FRAME_DATA) {
            if (!r->has_frame || head->first >= r->end)
                return FOUND_FRAME;
            r->has_frame = false;
            return FOUND_SEGMENT;
        }
        if (!sb_input_skip(input, SB_HEAD_BYTES, &skipped, err))
            return FOUND_ERROR;
        r->expected = WANT_HEADER;
        if (head->kind == SB_FRAME_END && !take_end(r, head->part, err))
            return FOUND_DAMAGE;
    }
}

static bool all_zero(const uint8_t *bytes, size_t size) {
    return !size || (!bytes[0] && !memcmp(bytes, bytes + 1, size - 1));
}

static finding take_frame(reader *r, const sb_frame_head *head, sb_parcel *parcel, sb_error *err) {
    sb_input *input = r->source.input;
    const sb_header *header = &r->source.header;
    int64_t byte = input->position, skipped;
    size_t size = head->count * sb_step_bytes(header), padded = sb_samples_bytes(head, header), got;
    r->notes.size = 0;
    if (!sb_parcel_start(parcel, header, head->first, 0, err) ||
        !sb_input_skip(input, SB_HEAD_BYTES, &skipped, err) ||
        !sb_input_append(input, &r->notes, sb_notes_bytes(head), &got, err) ||
        !sb_input_append(input, &parcel->samples, padded, &got, err))
        return FOUND_ERROR;
    if (r->notes.size < sb_notes_bytes(head) || got < padded)
        return cut_short(r, byte, err);
    const uint8_t *samples = parcel->samples.data;
    if (sb_checksum(r->notes.data, r->notes.size) != head->notes_checksum ||
        sb_checksum(samples, size) != head->samples_checksum ||
        !all_zero(samples + size, padded - size))
        return damaged(r, byte, "a frame's checksum is wrong", err);
    const char *flaw = sb_flaw_in_notes(head, header, r->notes.data);
    if (flaw)
        return damaged(r, byte, flaw, err);
    if (!sb_decode_notes(head, r->notes.data, parcel, err))
        return FOUND_ERROR;
    parcel->count = head->count;
    r->has_frame = true;
    r->end = head->first + head->count;
    return FOUND_FRAME;
}

// Moves on to the next good head or header. The last frame may have been cut off by another stream,
// so a file is searched from just inside it.
static finding regain_sync(reader *r, int64_t failed_frame, sb_error *err) {
    sb_input *input = r->source.input;
    int64_t skipped;
    if (failed_frame >= 0 && input->size >= 0 && !sb_input_seek(input, failed_frame + 1, err))
        return FOUND_ERROR;
    for (;;) {
        size_t got;
        sb_frame_head head;
        const uint8_t *bytes = sb_input_peek(input, SB_HEAD_BYTES, &got, err);
        if (!bytes)
            return FOUND_ERROR;
        if (got < SB_HEAD_BYTES)
            return FOUND_END;
        bool is_header = sb_looks_like_stream(bytes, got);
        // After a damaged header, what its frames hold is unknown.
        if (is_header || (r->expected == WANT_FRAME && sb_decode_head(bytes, &head) &&
                          sb_head_is_sound(&head, &r->source.header))) {
            r->expected = is_header ? WANT_HEADER : WANT_FRAME;
            return FOUND_DAMAGE;
        }
        if (!sb_input_skip(input, 1, &skipped, err))
            return FOUND_ERROR;
    }
}

static bool take_first_header(reader *r, sb_error *err) {
    sb_input *input = r->source.input;
    size_t got;
    bool changed;
    const uint8_t *bytes = peek_next(r, strlen(SB_MAGIC "1\n"), &got, err);
    if (!bytes)
        return false;
    if (!got)
        return sb_fail(err, "%s is empty, without even a header, so the tool that wrote it failed",
                       input->name);
    if (!sb_looks_like_stream(bytes, got) &&
        memcmp(bytes, SB_MAGIC, SB_MIN(got, strlen(SB_MAGIC))) != 0)
        return sb_fail(err,
                       "%s is not a Subband stream; bring raw samples and other files in with "
                       "sb-import, or VDIF with vdif-unpack",
                       input->name);
    if (!take_header(r, &changed, err))
        return sb_within(err, "%s", input->name);
    r->frames_start = input->position;
    return true;
}

static sb_event read_next(sb_source *source, sb_parcel *parcel, sb_error *err) {
    reader *r = (reader *)source;
    if (!r->frames_start)
        return take_first_header(r, err) ? SB_GOT_HEADER : SB_GOT_ERROR;
    for (;;) {
        sb_frame_head head;
        finding found = find_next(r, &head, err);
        int64_t frame = found == FOUND_FRAME ? source->input->position : -1;
        if (found == FOUND_FRAME)
            found = take_frame(r, &head, parcel, err);
        if (found == FOUND_DAMAGE && r->recover) {
            sb_note(r->log, "%s", err->text);
            if ((found = regain_sync(r, frame, err)) == FOUND_DAMAGE)
                continue;
        }
        return found == FOUND_FRAME     ? SB_GOT_BLOCK
               : found == FOUND_SEGMENT ? SB_GOT_HEADER
               : found == FOUND_END     ? SB_GOT_END
                                        : SB_GOT_ERROR;
    }
}

// Hops from head to head, stopping at the first frame that reaches the index.
static bool walk(reader *r, int64_t index, int64_t *first, sb_error *err) {
    sb_input *input = r->source.input;
    r->expected = WANT_FRAME;
    r->has_frame = false;
    r->part = (sb_part){0, 0};
    *first = r->end = 0;
    for (int64_t byte = r->frames_start; sb_input_seek(input, byte, err);) {
        sb_frame_head head;
        finding found = find_next(r, &head, err);
        if (found == FOUND_SEGMENT)
            return sb_fail(err, "%s has several segments; share out each by itself", input->name);
        if (found != FOUND_FRAME || head.first + head.count >= index)
            return found == FOUND_FRAME || found == FOUND_END;
        *first = r->has_frame ? *first : head.first;
        r->has_frame = true;
        r->end = head.first + head.count;
        byte = input->position + SB_HEAD_BYTES +
               (int64_t)(sb_notes_bytes(&head) + sb_samples_bytes(&head, &r->source.header));
    }
    return false;
}

static bool seek(sb_source *source, int64_t index, sb_error *err) {
    int64_t first;
    return walk((reader *)source, index, &first, err);
}

static bool extent(sb_source *source, int64_t *first, int64_t *end, sb_error *err) {
    reader *r = (reader *)source;
    if (!walk(r, INT64_MAX, first, err))
        return false;
    *end = r->end;
    return seek(source, INT64_MIN, err);
}

static void release(void *object) {
    reader *r = object;
    sb_pool_free(&r->header_pool);
    sb_buffer_free(&r->text);
    sb_buffer_free(&r->next_text);
    sb_buffer_free(&r->notes);
}

sb_source *sb_reader_open(sb_pool *pool, sb_input *input, bool recover, const sb_log *log,
                          sb_error *err) {
    reader *r = sb_alloc(pool, 1, sizeof *r, err);
    if (!r)
        return NULL;
    *r = (reader){.source = {.read = read_next, .input = input}, .recover = recover, .log = log};
    if (input->size >= 0 && !recover) {
        r->source.extent = extent;
        r->source.seek = seek;
    }
    return sb_defer(pool, release, r, err) ? &r->source : NULL;
}
