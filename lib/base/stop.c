#include "base/stop.h"

#include <stdatomic.h>
#include <time.h>

static atomic_int requested;
static atomic_llong requested_at; // milliseconds of sb_now

double sb_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void sb_request_stop(int signal_number) {
    requested_at = (long long)(1000 * sb_now());
    requested = signal_number;
}

int sb_stop_requested(void) {
    return requested;
}

double sb_stop_age(void) {
    return requested ? sb_now() - (double)requested_at / 1000 : 0;
}

bool sb_stop_overdue(void) {
    return sb_stop_age() > 1;
}
