// Reads several streams at once. When one `tee` feeds them all, waiting for one of them while the
// pipe of another is full would hang. So each has a thread, which reads further ahead for as long
// as some other stream is being waited for.
#ifndef SB_INSPECT_PREFETCH_H
#define SB_INSPECT_PREFETCH_H

#include "stream/flow.h"

// The most that is read ahead, over all the streams.
enum { SB_PREFETCH_BYTES = 512 << 20 };

// One source per path, of which one may be "-". A path that cannot be opened fails on its first
// read. A source's last header stays valid after its end.
sb_source **sb_prefetch_streams(sb_pool *pool, char *const *paths, size_t count, const sb_log *log,
                                sb_error *err);

#endif
