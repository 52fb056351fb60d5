// Finds the frames in a run of bytes that may also hold junk and pieces of frames.
#ifndef SB_FORMAT_SYNC_H
#define SB_FORMAT_SYNC_H

#include "base/input.h"

enum { SB_MAX_SYNC_BYTES = 32 };

typedef enum {
    SB_STRANGERS,
    SB_RELATED, // could be of one recording
    SB_ALIKE,   // too alike for chance
} sb_kinship;

// How to tell the frames of one format.
typedef struct {
    const char *name;
    size_t header_bytes; // that the functions look at; at most SB_MAX_SYNC_BYTES
    // The length of a frame that begins so, or 0 if none can.
    size_t (*length)(const uint8_t *header);
    // Optional, for a format in which a plausible header is weak evidence.
    sb_kinship (*compare)(const uint8_t *known, const uint8_t *header);
} sb_frame_rules;

// The bytes are valid until the next frame is asked for.
typedef struct {
    const uint8_t *bytes;
    size_t size;
    int64_t position; // in the input; for a datagram, how many came before
} sb_packet;

typedef enum { SB_FOUND_ERROR, SB_FOUND_PACKET, SB_FOUND_NOTHING_YET, SB_FOUND_END } sb_finding;

// Starts with only the first two set.
typedef struct {
    const sb_frame_rules *rules;
    sb_input *input;
    int64_t junk_bytes;
    sb_packet cut; // the size and position of a piece of a frame at the end
    // Private.
    size_t taken; // the last frame is still in the input
    bool has_known, hunting;
    uint8_t known[SB_MAX_SYNC_BYTES];
} sb_sync;

// Waits for live input no longer than the time given.
sb_finding sb_sync_next(sb_sync *sync, int milliseconds, sb_packet *packet, sb_error *err);
// Goes on from any byte of a seekable input, and clears the counts.
bool sb_sync_seek(sb_sync *sync, int64_t position, sb_error *err);

#endif
