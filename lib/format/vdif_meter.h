// Measures VDIF's frames per second from the frame numbers at the ends of seconds.
#ifndef SB_FORMAT_VDIF_METER_H
#define SB_FORMAT_VDIF_METER_H

#include "format/vdif_header.h"

typedef struct {
    int64_t second;
    uint32_t frame;
} sb_vdif_stamp;

// Starts as {0}.
typedef struct {
    struct sb_vdif_thread_clock {
        bool heard, has_suspect;
        sb_vdif_stamp last;
        sb_vdif_stamp suspect; // out of sequence, and waiting for the next frame to judge it
        uint32_t frames;       // the largest frame number in the last second, plus 1
    } threads[SB_VDIF_THREADS];
    uint32_t frames;  // the most that any second was seen to have
    int64_t witness;  // a second that ended with that many
    int witnesses;    // how many did, up to 2
    bool clean_break; // one of them was followed by frame 0
} sb_vdif_meter;

sb_vdif_stamp sb_vdif_stamp_of(const sb_vdif_header *header);
// Whether `later` is so many frames after `earlier`, in the same second.
bool sb_vdif_is_after(sb_vdif_stamp later, sb_vdif_stamp earlier, uint32_t frames);

void sb_vdif_meter_add(sb_vdif_meter *meter, const sb_vdif_header *header);
// Counts the frames that still wait to be judged.
void sb_vdif_meter_end(sb_vdif_meter *meter);
// 0 if the last frames of a second may well have been lost without its showing.
uint32_t sb_vdif_measured_frames(const sb_vdif_meter *meter);

#endif
