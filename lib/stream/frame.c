#include "stream/frame.h"

#include "base/bytes.h"
#include "base/limits.h"

#include <xxhash.h>
// This makes XXH3 choose its vector path at run time, where the library was built to.
#if defined(__x86_64__) && __has_include(<xxh_x86dispatch.h>)
#include <xxh_x86dispatch.h>
#endif

static const uint8_t sync_word[4] = {0x89, 'S', 'B', 'F'};

uint64_t sb_checksum(const void *bytes, size_t size) {
    return XXH3_64bits(bytes, size);
}

void sb_encode_head(const sb_frame_head *head, uint8_t bytes[SB_HEAD_BYTES]) {
    memcpy(bytes, sync_word, sizeof sync_word);
    sb_put32(bytes + 4, head->kind);
    sb_put64(bytes + 8, (uint64_t)head->first);
    sb_put32(bytes + 16, head->count);
    sb_put32(bytes + 20, head->flag_count);
    sb_put32(bytes + 24, head->mark_count);
    sb_put32(bytes + 28, head->part.index);
    sb_put32(bytes + 32, head->part.count);
    sb_put32(bytes + 36, 0);
    sb_put64(bytes + 40, head->notes_checksum);
    sb_put64(bytes + 48, head->samples_checksum);
    sb_put64(bytes + 56, sb_checksum(bytes, 56));
}

bool sb_decode_head(const uint8_t bytes[SB_HEAD_BYTES], sb_frame_head *head) {
    if (memcmp(bytes, sync_word, sizeof sync_word) != 0 ||
        sb_get64(bytes + 56) != sb_checksum(bytes, 56))
        return false;
    *head = (sb_frame_head){.kind = (sb_frame_kind)sb_get32(bytes + 4),
                            .first = (int64_t)sb_get64(bytes + 8),
                            .count = sb_get32(bytes + 16),
                            .flag_count = sb_get32(bytes + 20),
                            .mark_count = sb_get32(bytes + 24),
                            .part = {sb_get32(bytes + 28), sb_get32(bytes + 32)},
                            .notes_checksum = sb_get64(bytes + 40),
                            .samples_checksum = sb_get64(bytes + 48)};
    return true;
}

bool sb_head_is_sound(const sb_frame_head *head, const sb_header *header) {
    if (head->kind == SB_FRAME_DATA)
        return head->first >= -SB_MAX_INDEX && head->first <= SB_MAX_INDEX - head->count &&
               (uint64_t)head->flag_count + head->mark_count <= SB_MAX_NOTES &&
               sb_samples_bytes(head, header) <= SB_MAX_FRAME_BYTES;
    if (head->count || head->flag_count || head->mark_count)
        return false;
    return head->kind == SB_FRAME_BREAK ||
           (head->kind == SB_FRAME_END && head->part.index && head->part.index <= head->part.count);
}

size_t sb_notes_bytes(const sb_frame_head *head) {
    return sb_round_up(((size_t)head->flag_count + head->mark_count) * SB_NOTE_BYTES, SB_ALIGNMENT);
}

size_t sb_samples_bytes(const sb_frame_head *head, const sb_header *header) {
    return sb_round_up(head->count * sb_step_bytes(header), SB_ALIGNMENT);
}

static void encode_flag(sb_flag flag, int64_t frame_first, uint8_t *at) {
    sb_put32(at, (uint32_t)(flag.first - frame_first));
    sb_put32(at + 4, (uint32_t)(flag.end - flag.first));
    sb_put32(at + 8, flag.input);
    sb_put32(at + 12, flag.inputs);
    sb_put32(at + 16, flag.channel);
    sb_put32(at + 20, flag.channels);
    sb_put32(at + 24, flag.reasons);
}

static bool encode_mark(sb_mark mark, uint8_t *at, sb_error *err) {
    sb_wide whole = sb_floor(mark.position);
    sb_ratio rest = sb_sub(mark.position, sb_whole(whole));
    if (!sb_has_value(rest) || rest.den > UINT64_MAX || whole < -SB_MAX_INDEX ||
        whole > SB_MAX_INDEX)
        return sb_fail(err, "a mark's time needs more than 64 bits to be exact; use rounder rates");
    sb_put64(at, (uint64_t)whole);
    sb_put64(at + 8, (uint64_t)rest.num);
    sb_put64(at + 16, (uint64_t)rest.den);
    sb_put64(at + 24, mark.code);
    return true;
}

bool sb_encode_notes(const sb_block *block, sb_buffer *notes, sb_error *err) {
    size_t count = block->flag_count + block->mark_count;
    size_t bytes = sb_round_up(count * SB_NOTE_BYTES, SB_ALIGNMENT);
    notes->size = 0;
    if (count > SB_MAX_NOTES)
        return sb_fail(err, "a frame would have %zu flags and marks; use a smaller --frame", count);
    if (!sb_buffer_reserve(notes, bytes, 1, err))
        return false;
    notes->size = bytes;
    uint8_t *at = memset(notes->data, 0, bytes);
    for (size_t i = 0; i < block->flag_count; i++, at += SB_NOTE_BYTES)
        encode_flag(block->flags[i], block->first, at);
    for (size_t i = 0; i < block->mark_count; i++, at += SB_NOTE_BYTES)
        if (!encode_mark(block->marks[i], at, err))
            return false;
    return true;
}

static bool within(const uint8_t *range, size_t total) {
    return (uint64_t)sb_get32(range) + sb_get32(range + 4) <= total;
}

static sb_mark decode_mark(const uint8_t *at) {
    int64_t whole = (int64_t)sb_get64(at);
    uint64_t num = sb_get64(at + 8), den = sb_get64(at + 16);
    if (num >= den || whole < -SB_MAX_INDEX || whole > SB_MAX_INDEX)
        return (sb_mark){0};
    return (sb_mark){sb_add(sb_whole(whole), sb_fraction(num, den)), sb_get64(at + 24)};
}

const char *sb_flaw_in_notes(const sb_frame_head *head, const sb_header *header,
                             const uint8_t *at) {
    for (size_t i = 0; i < head->flag_count; i++, at += SB_NOTE_BYTES)
        if (!within(at, head->count) || !within(at + 8, header->inputs) ||
            !within(at + 16, header->channels))
            return "a flag lies outside its frame";
    for (size_t i = 0; i < head->mark_count; i++, at += SB_NOTE_BYTES)
        if (!sb_has_value(decode_mark(at).position))
            return "a mark has no proper position";
    return NULL;
}

bool sb_decode_notes(const sb_frame_head *head, const uint8_t *at, sb_parcel *parcel,
                     sb_error *err) {
    for (size_t i = 0; i < head->flag_count; i++, at += SB_NOTE_BYTES) {
        int64_t first = head->first + sb_get32(at);
        sb_flags_add(&parcel->flags,
                     (sb_flag){first, first + sb_get32(at + 4), sb_get32(at + 8), sb_get32(at + 12),
                               sb_get32(at + 16), sb_get32(at + 20), sb_get32(at + 24)});
    }
    for (size_t i = 0; i < head->mark_count; i++, at += SB_NOTE_BYTES)
        if (!sb_parcel_add_mark(parcel, decode_mark(at), err))
            return false;
    return !parcel->flags.failed || sb_flags_tidy(&parcel->flags, err);
}
