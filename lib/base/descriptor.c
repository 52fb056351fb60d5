#include "base/descriptor.h"

#include "base/stop.h"

#include <fcntl.h>
#include <poll.h>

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
    while (!sb_stop_overdue())
        if (sb_descriptor_ready(descriptor, events, 200))
            return true;
    return false;
}
