#include "plot/label.h"

#include <stdbool.h>

static bool is_printable(uint32_t c) {
    bool is_control = c < ' ' || (c >= 0x7f && c < 0xa0);
    bool reorders = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
    bool is_reserved = (c >= 0xd800 && c < 0xe000) || (c >= 0xfdd0 && c < 0xfdf0) ||
                       (c & 0xfffe) == 0xfffe || c > 0x10ffff;
    return !is_control && !reorders && !is_reserved;
}

uint32_t sb_next_character(const char **text) {
    uint32_t c = (unsigned char)**text;
    if (!c)
        return 0;
    ++*text;
    if (c >= '\t' && c <= '\r')
        return ' ';
    if (c >= 0x80 && (c < 0xc2 || c > 0xf4))
        return '?';
    int following = (c >= 0xc0) + (c >= 0xe0) + (c >= 0xf0);
    if (following)
        c &= 0x3fU >> following;
    for (; following; following--, ++*text) {
        if ((**text & 0xc0) != 0x80)
            return '?';
        c = c << 6 | (**text & 0x3f);
    }
    return is_printable(c) ? c : '?';
}

size_t sb_encode_character(uint32_t character, char *bytes) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    size_t following = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    for (size_t i = following; i; i--, character >>= 6)
        bytes[i] = (char)(0x80 | (character & 0x3f));
    bytes[0] = (char)(leads[following] | character);
    return following + 1;
}

sb_label sb_clean_label(const char *text) {
    sb_label label = {""};
    for (size_t length = 0; *text && length + 4 < sizeof label.text;)
        length += sb_encode_character(sb_next_character(&text), label.text + length);
    return label;
}
