// Cuts a stream into the frames of any packet format. A frame is invalid if it holds padding, or a
// sample that is flagged for more than saturation. A format embeds an sb_packer as its first
// member.
#ifndef SB_FORMAT_PACKER_H
#define SB_FORMAT_PACKER_H

#include "format/outlet.h"
#include "stream/flow.h"

typedef struct {
    int64_t number;
    size_t thread;
    bool invalid;
    const void *samples; // the thread's share of each step
    uint64_t mark_code;  // of the last mark at or before the first step; else 0
} sb_frame_content;

typedef struct sb_packer sb_packer;
struct sb_packer {
    // Set by `begin`, and the same for every segment.
    size_t threads; // which share out the numbers of a step equally
    size_t frame_bytes, steps;

    bool omits_invalid; // the format cannot mark a frame so
    bool (*begin)(sb_packer *format, const sb_header *header, sb_error *err);
    // Gives the position of a segment's first step. Frame n starts at position n * steps, and what
    // lies before 0 is trimmed. `reached` is the end of what has been packed, or -1; the
    // position may not be before that.
    bool (*place)(sb_packer *format, const sb_header *header, int64_t index, int64_t reached,
                  sb_wide *position, sb_error *err);
    bool (*encode)(sb_packer *format, const sb_header *header, const sb_frame_content *content,
                   uint8_t *frame, sb_error *err);
    // Optional. For last remarks.
    void (*finish)(const sb_packer *format);
};

sb_sink *sb_packer_open(sb_pool *pool, sb_packer *format, sb_outlet *outlet, const sb_log *log,
                        sb_error *err);

#endif
