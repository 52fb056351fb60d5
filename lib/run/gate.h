// Stands in front of a sink, and sees that it is used as flow.h promises.
#ifndef SB_RUN_GATE_H
#define SB_RUN_GATE_H

#include "stream/flow.h"

typedef struct {
    sb_sink sink;
    sb_sink *next;
    const char *tool;   // blamed for what fails behind the gate
    bool patient;       // holds each header back until a block comes, in case a better one does
    bool shut;          // discards blocks
    bool begun, broken; // what has happened behind it
    const sb_header *waiting;
    sb_pool pools[2]; // own the header that was passed on, and the one that waits
} sb_gate;

bool sb_gate_init(sb_gate *gate, sb_sink *next, const char *tool, sb_pool *pool, sb_error *err);

#endif
