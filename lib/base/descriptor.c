#include "base/descriptor.h"

#include "base/stop.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>

enum { GLANCE_MILLISECONDS = 200, STALL_MILLISECONDS = 1200, DRAIN_SECONDS = 3 };

typedef struct claim {
    struct claim *next;
    dev_t device;
    ino_t inode;
    sb_use use;
} claim;

static claim *claims;
static bool remembers_inputs;
static pthread_mutex_t claims_lock = PTHREAD_MUTEX_INITIALIZER;

int sb_descriptor_open(const char *path, int flags) {
    int descriptor;
    do
        descriptor = open(path, flags | O_CLOEXEC | O_NOCTTY, 0666);
    while (descriptor < 0 && errno == EINTR && !sb_stop_requested());
    return descriptor;
}

void sb_remember_inputs(void) {
    remembers_inputs = true;
}

static void withdraw(void *mine) {
    pthread_mutex_lock(&claims_lock);
    claim **link = &claims;
    while (*link != mine)
        link = &(*link)->next;
    *link = (*link)->next;
    pthread_mutex_unlock(&claims_lock);
    free(mine);
}

// Call it under the lock.
static unsigned uses_of(const struct stat *file) {
    unsigned uses = 0;
    for (const claim *c = claims; c; c = c->next)
        if (c->device == file->st_dev && c->inode == file->st_ino)
            uses |= c->use;
    return uses;
}

static bool named_twice(const char *name, sb_error *err) {
    return sb_refuse(err, "%s is named for two outputs; give each its own file", name);
}

bool sb_check_not_ours(const char *partial, const char *name, sb_error *err) {
    struct stat file;
    if (lstat(partial, &file) != 0)
        return true;
    pthread_mutex_lock(&claims_lock);
    unsigned uses = uses_of(&file);
    pthread_mutex_unlock(&claims_lock);
    return !(uses & SB_REPLACES) || named_twice(name, err);
}

bool sb_claim_file(sb_pool *pool, const struct stat *file, sb_use use, const char *name,
                   sb_error *err) {
    if (!S_ISREG(file->st_mode))
        return true;
    claim *mine = malloc(sizeof *mine);
    if (!mine)
        return sb_fail(err, "out of memory while opening %s", name);
    // Not an empty file: it may be a temporary one, whose number a new output will take.
    bool lasts = remembers_inputs && use == SB_READS && file->st_size;
    pthread_mutex_lock(&claims_lock);
    unsigned others = uses_of(file);
    *mine = (claim){claims, file->st_dev, file->st_ino, use};
    claims = mine;
    pthread_mutex_unlock(&claims_lock);
    if ((!lasts || others & SB_READS) && !sb_defer(pool, withdraw, mine, err))
        return false;
    if (!others || (others == use && use != SB_REPLACES))
        return true;
    return (others | use) & SB_READS
               ? sb_refuse(err, "%s is both an input and an output; write to another file", name)
               : named_twice(name, err);
}

void sb_enlarge_pipe(int descriptor) {
#ifdef F_SETPIPE_SZ
    // The system may allow less, or have run out of its allowance; any size works.
    for (int bytes = 1 << 20; bytes > 1 << 16; bytes /= 2)
        if (fcntl(descriptor, F_GETPIPE_SZ) >= bytes || fcntl(descriptor, F_SETPIPE_SZ, bytes) >= 0)
            return;
#else
    (void)descriptor;
#endif
}

bool sb_descriptor_ready(int descriptor, short events, int milliseconds) {
    struct pollfd request = {.fd = descriptor, .events = events};
    return poll(&request, 1, milliseconds) > 0;
}

bool sb_descriptor_wait(int descriptor, short events) {
    // The signal may go to another thread, so look up now and then.
    for (int stalled = 0; stalled < STALL_MILLISECONDS && sb_stop_age() < DRAIN_SECONDS;) {
        if (sb_descriptor_ready(descriptor, events, GLANCE_MILLISECONDS))
            return true;
        stalled += sb_stop_requested() ? GLANCE_MILLISECONDS : 0;
    }
    return false;
}
