#include "format/decimal_comma.h"

#include <string.h>

enum { LOOK_AHEAD = 1 << 15 };

static const char digits[] = "0123456789";

typedef struct {
    size_t fields;
    bool semicolons, tabs; // between numbers
    bool separator;        // a point, or a comma that cannot be a decimal mark
    bool fraction;         // a comma that nobody would write between two integers
    bool not_thousands;
} evidence;

bool sb_has_inner_comma(const char *token) {
    token += *token == '-' || *token == '+';
    size_t whole = strspn(token, digits);
    return whole && token[whole] == ',' && strspn(token + whole + 1, digits);
}

static bool could_be_thousands(const char *token) {
    token += *token == '-' || *token == '+';
    size_t whole = strspn(token, digits);
    return *token != '0' && whole <= 3 && strspn(token + whole + 1, digits) == 3;
}

static void weigh_field(const char *field, size_t length, evidence *found) {
    const char *comma = memchr(field, ',', length);
    found->fields++;
    found->separator |= memchr(field, '.', length) != NULL;
    if (!comma)
        return;
    size_t decimals = strspn(comma + 1, digits);
    char next = comma[1 + decimals];
    found->separator |= !sb_has_inner_comma(field) || comma != memrchr(field, ',', length);
    if (!sb_has_inner_comma(field) || could_be_thousands(field))
        return;
    found->not_thousands = true;
    found->fraction |= strncmp(field, "-0,", 3) == 0 || (decimals > 1 && comma[1] == '0') ||
                       next == 'e' || next == 'E';
}

// Looks at the numbers that a line starts with, and returns the start of the next.
static const char *weigh_line(const char *at, evidence *found) {
    for (size_t length; (length = strspn(at, "0123456789+-.,eE"));) {
        if (!at[length] || !strchr(" \t;\"'\n", at[length]))
            break; // a word, or a field that is only partly in view
        weigh_field(at, length, found);
        at += length;
        size_t gap = strspn(at, " \t;\"'");
        if (at[gap] && strchr("0123456789+-", at[gap])) {
            found->semicolons |= memchr(at, ';', gap) != NULL;
            found->tabs |= memchr(at, '\t', gap) != NULL;
        }
        at += gap;
    }
    at += strcspn(at, "\n");
    return at + strspn(at, "\n \t\"'");
}

bool sb_judge_comma(sb_text_input *text, sb_comma_clues clues, sb_comma *comma, sb_error *err) {
    evidence found = {.semicolons = clues.semicolons, .tabs = clues.tabs};
    weigh_line(text->at, &found);
    bool set_apart = clues.quoted || found.tabs;
    bool separates = !clues.quoted && found.separator;
    bool is_decimal =
        !separates && (found.semicolons || (set_apart && !could_be_thousands(text->at)));
    separates |= !set_apart && found.fields == 1 && clues.has_columns;
    if (!separates && !is_decimal) {
        if (!sb_text_look(text, LOOK_AHEAD, err))
            return false;
        found = (evidence){0};
        for (const char *at = text->at; *at && at - text->at < LOOK_AHEAD;)
            at = weigh_line(at, &found);
        separates = !set_apart && (found.separator || (found.fields <= 1 && clues.is_first));
        is_decimal = !separates && (set_apart ? found.not_thousands : found.fraction);
    }
    *comma = is_decimal ? SB_COMMA_DECIMAL : separates ? SB_COMMA_SEPARATES : SB_COMMA_UNDECIDED;
    return true;
}
