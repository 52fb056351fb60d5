#include "cli/live_lines.h"

#include <string.h>
#include <unistd.h>

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATE_BITS = 10 };

// How many bytes are unread, after a try for more if there are under two.
static size_t look(sb_live_lines *lines) {
    size_t left = lines->unread_end - lines->unread_at;
    if (left >= 2)
        return left;
    memmove(lines->unread, lines->unread + lines->unread_at, left);
    ssize_t count = read(lines->descriptor, lines->unread + left, sizeof lines->unread - left);
    lines->at_end = count == 0;
    lines->unread_at = 0;
    return lines->unread_end = left + (count > 0 ? (size_t)count : 0);
}

static bool next_unit(sb_live_lines *lines, uint32_t *unit) {
    size_t left = look(lines);
    const uint8_t *bytes = lines->unread + lines->unread_at;
    if (!lines->filled && left < 2 && !lines->at_end)
        return false;
    if (!lines->filled)
        lines->encoding = sb_text_encoding_of(bytes, left);
    size_t size = lines->encoding == SB_UTF8 ? 1 : 2;
    if (left < size)
        return false;
    *unit = size == 1 ? bytes[0] : sb_utf16_unit(lines->encoding, bytes);
    lines->unread_at += size;
    return true;
}

static void put_point(sb_live_lines *lines, uint32_t point) {
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    lines->text[lines->filled++] = (char)(leads[more] | point >> 6 * more);
    while (more--)
        lines->text[lines->filled++] = (char)(0x80 | (point >> 6 * more & 0x3f));
}

static void put_unit(sb_live_lines *lines, uint32_t unit, uint32_t previous) {
    uint32_t high = previous - HIGH_SURROGATE, low = unit - LOW_SURROGATE;
    if (lines->encoding == SB_UTF8) {
        lines->text[lines->filled++] = (char)unit;
    } else if ((high | low) >> SURROGATE_BITS) {
        put_point(lines, unit);
    } else {
        lines->filled -= 3; // the first half, which was put as if it stood alone
        put_point(lines, 0x10000 + (high << SURROGATE_BITS | low));
    }
}

bool sb_next_live_line(sb_live_lines *lines) {
    for (uint32_t unit;;) {
        if (!next_unit(lines, &unit)) {
            if (!lines->at_end || !lines->filled)
                return false;
            unit = '\n';
        }
        uint32_t previous = lines->previous;
        lines->previous = unit;
        if (unit == '\r' || (unit == '\n' && previous != '\r'))
            break;
        if (unit != '\n' && lines->filled <= SB_LONGEST_LIVE_LINE)
            put_unit(lines, unit, previous);
    }
    lines->text[lines->length = lines->filled] = 0;
    lines->filled = 0;
    lines->number++;
    return true;
}
