// What input and output both do with a file descriptor.
#ifndef SB_BASE_DESCRIPTOR_H
#define SB_BASE_DESCRIPTOR_H

#include <stdbool.h>

// Asks for a pipe large enough to hold several frames. Harmless on anything else.
void sb_enlarge_pipe(int descriptor);
// Whether the poll(2) events, or an error, come within this time.
bool sb_descriptor_ready(int descriptor, short events, int milliseconds);
// Waits for them. False when a stop is overdue.
bool sb_descriptor_wait(int descriptor, short events);

#endif
