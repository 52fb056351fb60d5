// What input and output both do with a file descriptor.
#ifndef SB_BASE_DESCRIPTOR_H
#define SB_BASE_DESCRIPTOR_H

#include "base/memory.h"

#include <sys/stat.h>

// As open(2), which may wait for the other end of a FIFO; only a request to stop interrupts it.
int sb_descriptor_open(const char *path, int flags);
// Notes a file as read or written until the pool is freed, and refuses a regular file that would
// be both.
bool sb_claim_file(sb_pool *pool, const struct stat *file, bool writes, const char *name,
                   sb_error *err);
// Asks for a pipe large enough to hold several frames. Harmless on anything else.
void sb_enlarge_pipe(int descriptor);
// Whether the poll(2) events, or an error, come within this time.
bool sb_descriptor_ready(int descriptor, short events, int milliseconds);
// Waits for them. After a request to stop, false once the other end stalls or will not finish.
bool sb_descriptor_wait(int descriptor, short events);

#endif
