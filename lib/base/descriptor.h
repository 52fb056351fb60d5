// What input and output both do with a file descriptor.
#ifndef SB_BASE_DESCRIPTOR_H
#define SB_BASE_DESCRIPTOR_H

#include "base/memory.h"

#include <sys/stat.h>

// As open(2), which may wait for the other end of a FIFO; only a request to stop interrupts it.
int sb_descriptor_open(const char *path, int flags);

typedef enum { SB_READS = 1, SB_APPENDS = 2, SB_REPLACES = 4 } sb_use;
// Notes the use of a regular file until the pool is freed. Refuses two kinds of use, or two
// replacements.
bool sb_claim_file(sb_pool *pool, const struct stat *file, sb_use use, const char *name,
                   sb_error *err);
// From now on a file that was read stays claimed, as taps must that are read before -o is opened.
void sb_remember_inputs(void);
// Refuses the output `name` if the partial file in its way is that of another output of ours.
bool sb_check_not_ours(const char *partial, const char *name, sb_error *err);

// Asks for a pipe large enough to hold several frames. Harmless on anything else.
void sb_enlarge_pipe(int descriptor);
// Whether the poll(2) events, or an error, come within this time.
bool sb_descriptor_ready(int descriptor, short events, int milliseconds);
// Waits for them. After a request to stop, false once the other end stalls or will not finish.
bool sb_descriptor_wait(int descriptor, short events);

#endif
