#include "base/stop.h"

#include <stdatomic.h>
#include <time.h>

enum { GRACE_MILLISECONDS = 1000 };

static atomic_int requested;
static atomic_llong deadline; // milliseconds of sb_now

double sb_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void sb_request_stop(int signal_number) {
    deadline = (long long)(1000 * sb_now()) + GRACE_MILLISECONDS;
    requested = signal_number;
}

int sb_stop_requested(void) {
    return requested;
}

bool sb_stop_overdue(void) {
    return requested && 1000 * sb_now() > (double)deadline;
}
