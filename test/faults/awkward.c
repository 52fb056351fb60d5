// Preloaded into a tool, makes its system calls as awkward as POSIX allows. With AWKWARD=calls,
// they are often interrupted, and move a byte or a few. With close, fsync or rename, that one
// fails.
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

static bool asked(const char *fault) {
    const char *chosen = getenv("AWKWARD");
    return chosen && !strcmp(chosen, fault);
}

static int fail(int cause) {
    errno = cause;
    return -1;
}

// Of every five calls, two are interrupted.
static bool interrupted(void) {
    static _Thread_local unsigned calls;
    return asked("calls") && calls++ % 5 < 2;
}

ssize_t read(int descriptor, void *bytes, size_t size) {
    if (interrupted())
        return fail(EINTR);
    return syscall(SYS_read, descriptor, bytes, size && asked("calls") ? 1 : size);
}

ssize_t writev(int descriptor, const struct iovec *pieces, int count) {
    if (!asked("calls"))
        return syscall(SYS_writev, descriptor, pieces, count);
    if (interrupted())
        return fail(EINTR);
    for (; count > 1 && !pieces->iov_len; count--)
        pieces++;
    return write(descriptor, pieces->iov_base, pieces->iov_len < 7 ? pieces->iov_len : 7);
}

int poll(struct pollfd *requests, nfds_t count, int milliseconds) {
    struct timespec wait = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
    return interrupted() ? fail(EINTR)
                         : ppoll(requests, count, milliseconds < 0 ? NULL : &wait, NULL);
}

// A network file system may report a full disk only now.
int close(int descriptor) {
    int result = (int)syscall(SYS_close, descriptor);
    return asked("close") ? fail(ENOSPC) : result;
}

int fsync(int descriptor) {
    return asked("fsync") ? fail(EIO) : (int)syscall(SYS_fsync, descriptor);
}

int rename(const char *from, const char *to) {
    return asked("rename") ? fail(EBUSY) : renameat(AT_FDCWD, from, AT_FDCWD, to);
}
