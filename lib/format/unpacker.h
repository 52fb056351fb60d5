// Turns the frames of any packet format into a stream. Frames that are missing or invalid become
// flagged zeros in their own input. A format embeds an sb_unpacker as its first member.
#ifndef SB_FORMAT_UNPACKER_H
#define SB_FORMAT_UNPACKER_H

#include "base/number.h"
#include "format/feed.h"
#include "format/reorder.h"
#include "stream/flow.h"

typedef struct sb_unpacker sb_unpacker;
struct sb_unpacker {
    sb_header header; // frame n starts at index n * steps
    size_t threads;   // which share out the inputs equally
    size_t frame_bytes, steps;
    size_t granule; // frames are decoded in pieces that are multiples of this many steps

    // Sees each frame as it arrives.
    bool (*identify)(sb_unpacker *format, const sb_packet *packet, sb_frame_label *label,
                     sb_error *err);
    // Gives steps [first, first + count) of the inputs of one thread.
    void (*decode)(const sb_unpacker *format, const uint8_t *frame, size_t first, size_t count,
                   void *samples);

    // The rest are optional, and see the first thread's frames in order.
    // `describe` remakes the header at the first frame, and at each that `differs` from the last.
    bool (*differs)(const sb_unpacker *format, const uint8_t *frame);
    bool (*describe)(sb_unpacker *format, const uint8_t *frame, int64_t number, sb_pool *pool,
                     sb_error *err);
    // Adds the marks and flags of a frame. Needs a granule of a whole frame.
    bool (*annotate)(sb_unpacker *format, const uint8_t *frame, int64_t number, sb_parcel *parcel,
                     sb_error *err);
};

sb_source *sb_unpacker_open(sb_pool *pool, sb_unpacker *format, sb_feed *feed, sb_error *err);
// Gives the channels the frequencies of --freq: one each; or one, or none for 0 Hz, for the first,
// with the others above it in turn.
bool sb_label_channels(sb_header *header, sb_ratios frequencies, sb_sideband sideband,
                       sb_pool *pool, sb_error *err);

#endif
