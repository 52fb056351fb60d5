#include "base/descriptor.h"

#include "base/stop.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>

enum { GLANCE_MILLISECONDS = 200, STALL_MILLISECONDS = 1200, DRAIN_SECONDS = 3 };

typedef struct claim {
    struct claim *next;
    dev_t device;
    ino_t inode;
    bool writes;
} claim;

static claim *claims;
static pthread_mutex_t claims_lock = PTHREAD_MUTEX_INITIALIZER;

int sb_descriptor_open(const char *path, int flags) {
    int descriptor;
    do
        descriptor = open(path, flags | O_CLOEXEC | O_NOCTTY, 0666);
    while (descriptor < 0 && errno == EINTR && !sb_stop_requested());
    return descriptor;
}

static void withdraw(void *mine) {
    pthread_mutex_lock(&claims_lock);
    claim **link = &claims;
    while (*link != mine)
        link = &(*link)->next;
    *link = (*link)->next;
    pthread_mutex_unlock(&claims_lock);
}

bool sb_claim_file(sb_pool *pool, const struct stat *file, bool writes, const char *name,
                   sb_error *err) {
    if (!S_ISREG(file->st_mode))
        return true;
    claim *mine = sb_alloc(pool, 1, sizeof *mine, err);
    if (!mine)
        return false;
    bool clash = false;
    pthread_mutex_lock(&claims_lock);
    for (const claim *c = claims; c; c = c->next)
        clash |= c->device == file->st_dev && c->inode == file->st_ino && c->writes != writes;
    *mine = (claim){claims, file->st_dev, file->st_ino, writes};
    claims = mine;
    pthread_mutex_unlock(&claims_lock);
    return sb_defer(pool, withdraw, mine, err) &&
           (!clash ||
            sb_refuse(err, "%s is both an input and an output; write to another file", name));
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
