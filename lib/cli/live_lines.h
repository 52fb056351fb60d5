// The lines of a FIFO or a growing file, taken without ever waiting for one.
#ifndef SB_CLI_LIVE_LINES_H
#define SB_CLI_LIVE_LINES_H

#include "format/text_input.h"

enum { SB_LONGEST_LIVE_LINE = 1 << 16 };

typedef struct {
    int descriptor; // set this, to one that does not block
    // The last line, in UTF-8. One that is too long is cut just past the limit.
    char text[SB_LONGEST_LIVE_LINE + 5];
    size_t length, number;
    // Private.
    uint8_t unread[4096];
    size_t unread_at, unread_end, filled;
    sb_text_encoding encoding;
    uint32_t previous;
    bool at_end;
} sb_live_lines;

// False if no whole line is there just now. Lines end in LF, CRLF or CR, and each may be UTF-8 or
// UTF-16, since several programs may add to one file.
bool sb_next_live_line(sb_live_lines *lines);

#endif
