#include "format/text_form.h"

#include <ctype.h>
#include <string.h>

const char *const sb_text_form_names[] = {"text", "csv", "c", "hex", "mif", "coe", "ihex", NULL};

static const char hex_digits[] = "0123456789abcdefABCDEF";

// Whether some line starts with "KEY =".
static bool sets(const char *text, const char *key) {
    for (const char *at = text; *at; at += strcspn(at, "\n")) {
        at += strspn(at, " \t\r\n");
        if (strncasecmp(at, key, strlen(key)) != 0)
            continue;
        at += strlen(key);
        if (at[strspn(at, " \t")] == '=')
            return true;
    }
    return false;
}

// Words of one length that cannot all be decimal. The first does not count, as it may be a title.
static bool is_hex_column(const char *text) {
    size_t length = strspn(text, hex_digits);
    bool has_letter = false;
    for (const char *at = text; length && at[strcspn(at, "\n")]; at += strspn(at, " \r\n")) {
        if (strspn(at, hex_digits) != length || !isspace((unsigned char)at[length]))
            return false;
        has_letter |= at > text && strspn(at, "0123456789eE") < length;
        at += length;
    }
    return has_letter;
}

sb_text_form sb_form_of_content(const char *text) {
    text += strspn(text, " \t\r\n");
    if (*text == ':' && strspn(text + 1, hex_digits) >= 10)
        return SB_FORM_IHEX;
    if ((sets(text, "width") || sets(text, "depth")) && strcasestr(text, "content") &&
        strcasestr(text, "begin"))
        return SB_FORM_MIF;
    if (sets(text, "radix") || sets(text, "memory_initialization_radix"))
        return SB_FORM_COE;
    return is_hex_column(text) ? SB_FORM_HEX : SB_FORM_TEXT;
}
