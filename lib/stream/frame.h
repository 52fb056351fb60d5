// Frames as they are stored: a head of 64 bytes, then notes (flags and marks), then samples.
#ifndef SB_STREAM_FRAME_H
#define SB_STREAM_FRAME_H

#include "stream/block.h"

enum { SB_HEAD_BYTES = 64, SB_NOTE_BYTES = 32, SB_MAX_NOTES = 1 << 24 };

typedef enum {
    SB_FRAME_DATA = 1,
    SB_FRAME_END = 2,   // of a stream, or of one part
    SB_FRAME_BREAK = 3, // of a segment; a header must follow
} sb_frame_kind;

// Part `index` of `count`, from 1. A whole stream is 1 of 1.
typedef struct {
    uint32_t index, count;
} sb_part;

typedef struct {
    sb_frame_kind kind;
    int64_t first;
    uint32_t count, flag_count, mark_count;
    sb_part part;
    uint64_t notes_checksum, samples_checksum;
} sb_frame_head;

uint64_t sb_checksum(const void *bytes, size_t size);

void sb_encode_head(const sb_frame_head *head, uint8_t bytes[SB_HEAD_BYTES]);
// False if the bytes are not a head with a good checksum.
bool sb_decode_head(const uint8_t bytes[SB_HEAD_BYTES], sb_frame_head *head);
// Whether a head's fields are within the limits for this stream.
bool sb_head_is_sound(const sb_frame_head *head, const sb_header *header);
// Both with their padding.
size_t sb_notes_bytes(const sb_frame_head *head);
size_t sb_samples_bytes(const sb_frame_head *head, const sb_header *header);

bool sb_encode_notes(const sb_block *block, sb_buffer *notes, sb_error *err);
// What is wrong with the notes at `at`, or NULL.
const char *sb_flaw_in_notes(const sb_frame_head *head, const sb_header *header, const uint8_t *at);
// For notes without a flaw; it fails only for want of memory.
bool sb_decode_notes(const sb_frame_head *head, const uint8_t *at, sb_parcel *parcel,
                     sb_error *err);

#endif
