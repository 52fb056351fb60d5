// Writes integer streams as VDIF. Inputs become threads.
#ifndef SB_FORMAT_VDIF_SINK_H
#define SB_FORMAT_VDIF_SINK_H

#include "format/packer.h"

typedef enum { SB_EDV_UNSET, SB_EDV_0, SB_EDV_1, SB_EDV_3 } sb_vdif_edv;

// All may be left as zeros.
typedef struct {
    uint32_t station;
    int64_t payload_bytes;
    sb_vdif_edv edv; // unset is 1 if that can state the rate, else 0
    bool legacy, thread_per_channel;
} sb_vdif_writing;

sb_sink *sb_vdif_sink_open(sb_pool *pool, sb_outlet *outlet, const sb_vdif_writing *options,
                           const sb_log *log, sb_error *err);

#endif
