// A sink that looks at how long each segment is before it sets up the stages that it runs.
#ifndef SB_RUN_LOOKAHEAD_H
#define SB_RUN_LOOKAHEAD_H

#include "stream/stage.h"

typedef struct {
    // How many steps to wait for. With 0 the segment passes unchanged.
    size_t (*patience)(const void *settings, const sb_header *header);
    // `steps` is that number, or the segment's length if it is shorter.
    bool (*build)(const void *settings, size_t steps, sb_chain *chain, sb_error *err);
    const void *settings;
    const sb_log *log;
} sb_patient_filter;

sb_sink *sb_lookahead_open(sb_patient_filter filter, sb_sink *next, sb_pool *pool, sb_error *err);

#endif
