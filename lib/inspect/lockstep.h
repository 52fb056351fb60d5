// Walks several streams side by side, in spans over which each is wholly there or wholly missing.
#ifndef SB_INSPECT_LOCKSTEP_H
#define SB_INSPECT_LOCKSTEP_H

#include "stream/flow.h"

typedef struct {
    const char *name; // for messages
    sb_header header;
    bool in_play;  // false once its segment is over; it keeps the header
    int64_t shift; // from its own indices to the common ones
    // Its part of the span, in its own indices; of no steps if it is missing. The marks are all
    // those that were read since the span before.
    sb_block piece;

    // Private.
    sb_source *source;
    sb_pool pool; // of the header
    sb_parcel parcel;
    sb_flags piece_flags;
    int64_t next;            // the first step of the parcel that is not yet given out
    bool holding, untouched; // the parcel is not used up; nor begun
    bool waiting;            // the parcel belongs to a segment that is not yet in play
    bool ended;
} sb_track;

typedef struct {
    sb_track *tracks;
    size_t count;
    const sb_track *leader; // the first in play; its indices are the common ones
    int64_t first, end;     // the span. An empty one says that nothing more comes before it
    size_t most_steps;      // in a span; the caller may lower it
    // Private.
    bool by_time;
} sb_lockstep;

// Streams are matched by index, or by time; then they need one rate and simultaneous samples.
sb_lockstep *sb_lockstep_open(sb_pool *pool, char *const *paths, size_t count, bool by_time,
                              const sb_log *log, sb_error *err);

// SB_GOT_BLOCK is a span, and SB_GOT_HEADER says that some headers are new. A new segment that
// goes on from where its stream had got to comes into play at its own start, beside what the other
// streams are doing. One that goes back waits until their segments are over too.
sb_event sb_lockstep_next(sb_lockstep *walk, sb_error *err);

#endif
