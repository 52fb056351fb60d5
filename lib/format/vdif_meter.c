#include "format/vdif_meter.h"

#include "base/integer.h"

// A likely loss is a twelfth of a second's frames, but at least 1 and at most 16.
enum { LIKELY_LOSS_SHARE = 12, LONGEST_LIKELY_LOSS = 16 };

typedef struct sb_vdif_thread_clock thread_clock;

sb_vdif_stamp sb_vdif_stamp_of(const sb_vdif_header *header) {
    return (sb_vdif_stamp){sb_vdif_second(header), header->frame};
}

bool sb_vdif_is_after(sb_vdif_stamp later, sb_vdif_stamp earlier, uint32_t frames) {
    return later.second == earlier.second && later.frame == earlier.frame + frames;
}

static void count(sb_vdif_meter *meter, thread_clock *clock, sb_vdif_stamp stamp) {
    int64_t second = clock->last.second;
    if (clock->heard && stamp.second == second + 1 && clock->frames == meter->frames) {
        if (!meter->witnesses || second != meter->witness)
            meter->witnesses = SB_MIN(meter->witnesses + 1, 2);
        meter->witness = second;
        meter->clean_break |= stamp.frame == 0;
    }
    if (stamp.frame >= meter->frames) {
        meter->frames = stamp.frame + 1;
        meter->witnesses = 0;
        meter->clean_break = false;
    }
    uint32_t frames = clock->heard && stamp.second == second ? clock->frames : 0;
    *clock = (thread_clock){true, .last = stamp, .frames = SB_MAX(frames, stamp.frame + 1)};
}

static bool follows(const thread_clock *clock, sb_vdif_stamp stamp) {
    return clock->heard && (stamp.second == clock->last.second
                                ? stamp.frame == clock->frames
                                : stamp.second == clock->last.second + 1 && stamp.frame == 0);
}

// A suspect that stands just where one frame is missing is that frame, with a damaged time.
void sb_vdif_meter_add(sb_vdif_meter *meter, const sb_vdif_header *header) {
    thread_clock *clock = &meter->threads[header->thread];
    sb_vdif_stamp stamp = sb_vdif_stamp_of(header);
    if (clock->has_suspect) {
        sb_vdif_stamp missing = {stamp.second, stamp.frame - 1};
        bool is_damaged = clock->heard && sb_vdif_is_after(stamp, clock->last, 2);
        count(meter, clock, is_damaged ? missing : clock->suspect);
    }
    if (follows(clock, stamp) || (!clock->heard && !header->invalid)) {
        count(meter, clock, stamp);
    } else if (!header->invalid) {
        clock->suspect = stamp;
        clock->has_suspect = true;
    }
}

void sb_vdif_meter_end(sb_vdif_meter *meter) {
    for (thread_clock *clock = meter->threads; clock < meter->threads + SB_VDIF_THREADS; clock++)
        if (clock->has_suspect)
            count(meter, clock, clock->suspect);
}

static uint32_t without_factor(uint32_t number, uint32_t factor) {
    while (number % factor == 0)
        number /= factor;
    return number;
}

static uint32_t without_2_and_5(uint32_t number) {
    return without_factor(without_factor(number, 2), 5);
}

// Most real frame rates are products of 2 and 5, and some have threes. A count with threes is
// doubted if a small loss would make it from one without, as 24 from 25.
static bool is_likely(uint32_t frames) {
    uint32_t rest = without_2_and_5(frames);
    uint32_t most_lost = SB_MAX(SB_MIN(frames / LIKELY_LOSS_SHARE, LONGEST_LIKELY_LOSS), 1);
    for (uint32_t lost = 1; rest > 1 && lost <= most_lost; lost++)
        if (without_2_and_5(frames + lost) == 1)
            return false;
    return without_factor(rest, 3) == 1;
}

uint32_t sb_vdif_measured_frames(const sb_vdif_meter *meter) {
    bool sure = meter->witnesses == 2 || (meter->clean_break && is_likely(meter->frames));
    return sure ? meter->frames : 0;
}
