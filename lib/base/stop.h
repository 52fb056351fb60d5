// The request to stop that Ctrl-C or SIGTERM makes. The program sets it; the library looks.
#ifndef SB_BASE_STOP_H
#define SB_BASE_STOP_H

#include <stdbool.h>

// Safe in a signal handler.
void sb_request_stop(int signal_number);
// The signal's number, or 0. A source with no end of its own takes this as its end.
int sb_stop_requested(void);
// Seconds since the request, or 0. For a while a tool goes on reading a pipe, so that the end frame
// of a live source that got the same signal can still pass through.
double sb_stop_age(void);
// Whether the request is over a second old.
bool sb_stop_overdue(void);
// Seconds on a clock that never steps.
double sb_now(void);

#endif
