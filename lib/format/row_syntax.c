#include "format/row_syntax.h"

#include "base/integer.h"
#include "format/cell.h"

#include <ctype.h>
#include <string.h>

bool sb_ends_token(const char *at) {
    return strchr(SB_TOKEN_ENDS, *at) || (*at == '/' && (at[1] == '/' || at[1] == '*'));
}

const char *sb_past_blanks(const char *at) {
    return at + strspn(at, " \t");
}

size_t sb_wrapper_length(const char *at) {
    if (!isalpha((unsigned char)*at))
        return 0;
    size_t length = 1;
    while (isalnum((unsigned char)at[length]) || at[length] == '_' || at[length] == '.')
        length++;
    return at[length] == '(' ? length + 1 : 0;
}

const char *sb_find_data(const char *line, bool has_unknowns) {
    bool is_name = isalpha((unsigned char)*line) || *line == '_';
    bool is_array = sb_wrapper_length(line) && line[sb_wrapper_length(line)] == '[';
    const char *equals = is_name && !is_array ? memchr(line, '=', strcspn(line, "\n#%/{")) : NULL;
    const char *start = equals ? equals + 1 : line, *at = start;
    for (size_t length; (length = strspn(at, " \t[{(\"',;") + sb_wrapper_length(at));)
        at += length;
    bool opens = strcspn(start, "[{(") < (size_t)(at - start);
    if (equals && !opens)
        return NULL;
    if (strchr("\n#%/", *at))
        return opens || *at == '#' || strncmp(at, "/*", 2) == 0 ? start : NULL;
    sb_numeral numeral;
    const char *end = sb_scan_numeral(at, '.', &numeral);
    if (isalpha((unsigned char)*at))
        return end && sb_ends_token(end) && (has_unknowns || !numeral.is_unknown) ? start : NULL;
    return end || isdigit((unsigned char)at[strspn(at, "+-. ")]) ? start : NULL;
}

static bool fills_field(const char *end) {
    return end && strchr(",;\t\n", end[strspn(end, " \"")]);
}

bool sb_could_be_row(const char *line) {
    static const char *const missing[] = {"n/a", "na", "null", "none"};
    for (const char *at = line;; at++) {
        at += strspn(at, " \"");
        sb_numeral numeral;
        if (fills_field(sb_scan_numeral(at, '.', &numeral)) && !numeral.is_unknown)
            return true;
        for (size_t i = 0; i < SB_COUNT(missing); i++)
            if (strncasecmp(at, missing[i], strlen(missing[i])) == 0 &&
                fills_field(at + strlen(missing[i])))
                return true;
        at += strcspn(at, ",;\t\n");
        if (!*at || *at == '\n')
            return false;
    }
}
