// Gathers the frames of a feed into sets, in order of time, and finds its way about in a file.
#ifndef SB_FORMAT_ASSEMBLY_H
#define SB_FORMAT_ASSEMBLY_H

#include "format/unpacker.h"

typedef struct {
    sb_unpacker *format;
    sb_feed *feed;
    sb_reorder reorder;
    // Private.
    double patience; // seconds for which a datagram is awaited once later ones are there
    bool ended;
} sb_assembly;

typedef enum {
    SB_ASSEMBLY_ERROR,
    SB_ASSEMBLY_SET, // in `reorder`; it is given again until sb_reorder_advance
    SB_ASSEMBLY_IDLE,
    SB_ASSEMBLY_RESTART,
    SB_ASSEMBLY_END,
} sb_assembly_event;

bool sb_assembly_init(sb_assembly *assembly, sb_unpacker *format, sb_feed *feed, sb_pool *pool,
                      sb_error *err);
// Unless it `waits`, it is idle when live input has no set for it within SB_LIVE_MILLISECONDS.
sb_assembly_event sb_assembly_next(sb_assembly *assembly, bool waits, sb_error *err);

// These need a file. `find_end` gives the number after the last set, and returns to the start.
bool sb_assembly_find_end(sb_assembly *assembly, int64_t *end, sb_error *err);
// Goes to the first set at or after this one.
bool sb_assembly_seek(sb_assembly *assembly, int64_t number, sb_error *err);
// Fails, saying that time steps back.
bool sb_assembly_refuse_parts(const sb_assembly *assembly, sb_error *err);

// Notes what was lost, and fails if the input was cut short.
bool sb_assembly_finish(const sb_assembly *assembly, sb_error *err);

#endif
