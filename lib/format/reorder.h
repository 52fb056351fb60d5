// Puts frames in order, in bounded memory. A set is the frames of every thread for one time, and
// sets are numbered consecutively.
#ifndef SB_FORMAT_REORDER_H
#define SB_FORMAT_REORDER_H

#include "base/memory.h"

#include <stdint.h>

// A hole of up to this many sets is filled, and a longer one is a gap.
enum { SB_LONGEST_FILL = 1024 };

typedef enum {
    SB_FRAME_GOOD,
    SB_FRAME_INVALID, // its samples are no use
    SB_FRAME_UNTIMED, // and its number may be junk too
    SB_FRAME_STRAY,   // its number is impossible
    SB_FRAME_UNWANTED,
} sb_frame_state;

typedef struct {
    int64_t number;
    size_t thread;
    sb_frame_state state;
} sb_frame_label;

typedef struct {
    sb_frame_label label;
    uint8_t *bytes; // NULL if nothing is known but its place
    bool present;
    int64_t era;    // rises when time steps back
    uint64_t order; // of arrival
    double arrival;
} sb_held_frame;

typedef struct {
    int64_t good, invalid, missing; // `missing` counts the invalid too
    int64_t late, strays, gaps;
} sb_frame_counts;

typedef struct {
    size_t threads, frame_bytes;
    size_t window; // frames that may be held
    int64_t reach; // a frame this many sets from the one before it is a stray, or a jump in time

    int64_t next;       // the number of the set
    sb_held_frame *set; // [thread]
    sb_frame_counts counts;

    // Private.
    sb_pool *pool;
    sb_buffer heap, spare_slots;
    struct sb_thread_trail *trails;
    sb_held_frame suspect;
    int64_t anchor, accepted, newest_era, set_era;
    uint64_t arrivals;
    size_t present;
    bool started;
} sb_reorder;

typedef enum {
    SB_TURN_WAIT,    // more frames are needed; if forced, none are held
    SB_TURN_SET,     // `set` is as full as it will be
    SB_TURN_RESTART, // time has stepped back to `next`
} sb_turn;

// The first four fields must be set, and the rest zero.
bool sb_reorder_init(sb_reorder *reorder, sb_pool *pool, sb_error *err);
// Forgets every frame, and the counts.
void sb_reorder_clear(sb_reorder *reorder);
// Takes a copy of the frame. `now` is on any clock.
bool sb_reorder_add(sb_reorder *reorder, sb_frame_label label, const uint8_t *bytes, double now,
                    sb_error *err);
// No more frames will come.
bool sb_reorder_end(sb_reorder *reorder, sb_error *err);

// The first frame to arrive need not be the earliest, so nothing comes out until the window is full
// or this is called.
void sb_reorder_start(sb_reorder *reorder);
// A set is ready when it is complete, the window is full, or it is forced.
sb_turn sb_reorder_turn(sb_reorder *reorder, bool force);
// Moves on from a set that is ready.
void sb_reorder_advance(sb_reorder *reorder);
// When the earliest frame that is held arrived; `now` if there is none.
double sb_reorder_waiting_since(const sb_reorder *reorder, double now);

static inline bool sb_frame_is_good(const sb_held_frame *frame) {
    return frame->present && frame->label.state == SB_FRAME_GOOD;
}

#endif
