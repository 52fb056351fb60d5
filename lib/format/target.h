// What was observed, and with what. It travels in a stream's keys, from one format to another.
#ifndef SB_FORMAT_TARGET_H
#define SB_FORMAT_TARGET_H

#include "stream/header.h"

// NULL is unknown. The position is J2000, as hh:mm:ss.s and dd:mm:ss.s.
typedef struct {
    const char *name, *telescope, *ra, *dec;
} sb_target;

sb_target sb_target_of(const sb_header *header);
bool sb_set_target(sb_header *header, sb_target target, sb_pool *pool, sb_error *err);

// Text that is safe in any header: at most 80 bytes, with '_' for each that is not printable ASCII
// or is `forbidden`. No text at all gives the fallback.
sb_text sb_plain_text(const char *text, const char *forbidden, const char *fallback);

#endif
