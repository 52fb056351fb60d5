#include "format/keywords.h"

#include "format/axes.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static void append_trimmed(sb_keywords *keywords, const char *text, size_t length) {
    length = strnlen(text, length);
    for (; length && isspace((unsigned char)*text); length--)
        text++;
    while (length && isspace((unsigned char)text[length - 1]))
        length--;
    if (!keywords->failure.fault &&
        sb_buffer_printf(&keywords->pairs, &keywords->failure, "%.*s", (int)length, text))
        keywords->pairs.size++; // keeps the terminator
}

void sb_keywords_add(sb_keywords *keywords, const char *name, size_t name_length, const char *value,
                     size_t value_length) {
    size_t size = keywords->pairs.size;
    append_trimmed(keywords, name, name_length);
    append_trimmed(keywords, value, value_length);
    if (keywords->failure.fault)
        keywords->pairs.size = size;
}

void sb_keywords_clear(sb_keywords *keywords) {
    keywords->pairs.size = 0;
}

bool sb_keywords_check(const sb_keywords *keywords, sb_error *err) {
    return !keywords->failure.fault || sb_fail(err, "%s", keywords->failure.text);
}

const char *sb_keyword_text(const sb_keywords *keywords, const char *name) {
    for (size_t at = 0; at < keywords->pairs.size;) {
        const char *key = (const char *)keywords->pairs.data + at, *value = key + strlen(key) + 1;
        if (!strcmp(key, name))
            return *value && strcmp(value, "unset") != 0 ? value : NULL;
        at += (size_t)(value - key) + strlen(value) + 1;
    }
    return NULL;
}

bool sb_keyword_is(const sb_keywords *keywords, const char *name, const char *value) {
    const char *text = sb_keyword_text(keywords, name);
    return text && !strcasecmp(text, value);
}

int64_t sb_keyword_integer(sb_keywords *keywords, const char *name, int64_t min, int64_t max,
                           int64_t fallback) {
    const char *text = sb_keyword_text(keywords, name);
    int64_t value = fallback;
    if (keywords->failure.fault)
        return min;
    if (text && !sb_parse_integer(text, min, max, &value, &keywords->failure))
        sb_prefix_error(&keywords->failure, "the header's %s", name);
    else if (value == SB_REQUIRED)
        sb_set_error(&keywords->failure, SB_BAD_DATA,
                     "the header has no %s; check the file, and --format", name);
    return keywords->failure.fault ? min : value;
}

sb_ratio sb_keyword_real(sb_keywords *keywords, const char *name, sb_ratio unit,
                         sb_ratio fallback) {
    const char *text = sb_keyword_text(keywords, name);
    double value;
    if (!text || keywords->failure.fault)
        return fallback;
    if (sb_parse_real(text, &value, &keywords->failure))
        return sb_mul(sb_simplest(value), unit);
    sb_prefix_error(&keywords->failure, "the header's %s", name);
    return fallback;
}
