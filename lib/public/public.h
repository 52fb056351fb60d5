// What the files behind subband.h share.
#ifndef SB_PUBLIC_PUBLIC_H
#define SB_PUBLIC_PUBLIC_H

#include "stream/header.h"
#include "subband.h"

struct subband_header {
    sb_pool pool;
    sb_header header;
    sb_key *lines; // as stored, with those of one key joined
    size_t line_count;
};

// This thread's latest failure.
sb_error *sb_public_error(void);
// A zeroed object whose first member is the pool that owns it, and its release.
void *sb_public_new(size_t size);
void sb_public_free(void *object);
subband_header *sb_public_header(const sb_header *header);

#endif
