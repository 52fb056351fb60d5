#include "format/text_input.h"

#include "base/integer.h"

#include <string.h>

enum { CHUNK_BYTES = 1 << 15, BYTE_ORDER_MARK = 0xfeff, ELLIPSIS = 0x2026 };
enum { WIDE_FIRST = 0xff01 }; // the full-width copy of ASCII starts here, with '!'

sb_text_input *sb_text_open(sb_pool *pool, sb_input *input, sb_error *err) {
    sb_text_input *text = sb_alloc(pool, 1, sizeof *text, err);
    if (!text || !sb_own_buffer(pool, &text->decoded, err) ||
        !sb_buffer_printf(&text->decoded, err, "%s", ""))
        return NULL;
    text->at = text->whole_lines_end = text->decoded.data;
    text->line = 1;
    text->input = input;
    text->previous = '\n';
    return text;
}

// The ASCII character that a code point is used for, or 0 for one that means nothing.
static char plain(uint32_t point) {
    static const struct {
        uint32_t first, last;
        char ascii;
    } likenesses[] = {
        {'\t', '\t', '\t'},     {'\n', '\r', ' '},
        {0x1a, 0x1a, 0},        {0, 0x1f, SB_NOT_TEXT},
        {0xa0, 0xa0, ' '},      {0x2000, 0x200a, ' '},
        {0x200b, 0x200f, 0},    {0x2010, 0x2015, '-'},
        {0x2018, 0x201b, '\''}, {0x201c, 0x201f, '"'},
        {0x202f, 0x202f, ' '},  {0x2212, 0x2212, '-'},
        {0x3000, 0x3000, ' '},  {BYTE_ORDER_MARK, BYTE_ORDER_MARK, 0},
    };
    for (size_t i = 0; i < SB_COUNT(likenesses); i++)
        if (likenesses[i].first <= point && point <= likenesses[i].last)
            return likenesses[i].ascii;
    return '?';
}

static char *put_point(sb_text_input *text, uint32_t point, char *to) {
    if (point >= WIDE_FIRST && point <= WIDE_FIRST + '~' - '!')
        point -= WIDE_FIRST - '!';
    if (point >= ' ' && point <= '~') {
        *to++ = (char)point;
    } else if (point == '\r' || point == '\n') {
        if (point == '\r' || text->previous != '\r')
            *to++ = '\n';
    } else if (point == ELLIPSIS) {
        to = stpcpy(to, "...");
    } else if ((*to = plain(point))) {
        to++;
    }
    text->previous = point;
    return to;
}

// A byte that is not UTF-8 is taken as Latin-1, which is enough for comments and titles.
static char *put_byte(sb_text_input *text, uint8_t byte, char *to) {
    if (text->bytes_owed && (byte & 0xc0) == 0x80) {
        text->point = text->point << 6 | (byte & 0x3f);
        return --text->bytes_owed ? to : put_point(text, SB_MAX(text->point, 0x80), to);
    }
    if (text->bytes_owed)
        to = put_point(text, '?', to);
    text->bytes_owed = (byte >= 0xc0) + (byte >= 0xe0) + (byte >= 0xf0);
    text->point = byte & (0x3f >> text->bytes_owed);
    return text->bytes_owed ? to : put_point(text, byte, to);
}

sb_text_encoding sb_text_encoding_of(const uint8_t *start, size_t size) {
    int pair = size < 2 ? 0 : start[0] << 8 | start[1];
    if (pair == BYTE_ORDER_MARK || (pair && !start[0]))
        return SB_UTF16_BIG;
    return pair == 0xfffe || (pair && !start[1]) ? SB_UTF16_LITTLE : SB_UTF8;
}

uint32_t sb_utf16_unit(sb_text_encoding encoding, const uint8_t *bytes) {
    size_t high = encoding == SB_UTF16_LITTLE;
    return (uint32_t)bytes[high] << 8 | bytes[1 - high];
}

static bool find_encoding(sb_text_input *text, sb_error *err) {
    size_t got;
    const uint8_t *first = sb_input_peek(text->input, 2, &got, err);
    if (!first)
        return false;
    text->encoding = sb_text_encoding_of(first, got);
    text->unit = text->encoding == SB_UTF8 ? 1 : 2;
    return true;
}

static bool decode_more(sb_text_input *text, sb_error *err) {
    uint8_t bytes[CHUNK_BYTES];
    size_t got;
    if ((!text->unit && !find_encoding(text, err)) ||
        !sb_input_read_live(text->input, bytes, sizeof bytes, text->unit, &got, err))
        return false;
    if (got % text->unit)
        return sb_fail(err, "%s ends inside a UTF-16 character; it is cut short, or not text",
                       text->input->name);

    sb_buffer *decoded = &text->decoded;
    decoded->size -= (size_t)(text->at - (char *)decoded->data);
    memmove(decoded->data, text->at, decoded->size + 1);
    text->at = text->whole_lines_end = decoded->data;
    if (!sb_buffer_reserve(decoded, decoded->size + 2 * got + 8, 1, err))
        return false;
    char *start = decoded->data, *to = start + decoded->size;
    for (size_t i = 0; text->unit == 1 && i < got; i++)
        to = put_byte(text, bytes[i], to);
    for (size_t i = 0; text->unit == 2 && i < got; i += 2)
        to = put_point(text, sb_utf16_unit(text->encoding, bytes + i), to);
    text->ended = !got;
    if (text->ended && (text->bytes_owed || (text->previous != '\n' && text->previous != '\r')))
        to = put_byte(text, '\n', to);
    *to = 0;
    decoded->size = (size_t)(to - start);
    const char *last = memrchr(start, '\n', decoded->size);
    text->at = start;
    text->whole_lines_end = last ? last + 1 : start;
    return true;
}

static size_t in_view(const sb_text_input *text) {
    return text->decoded.size - (size_t)(text->at - (char *)text->decoded.data);
}

bool sb_text_look(sb_text_input *text, size_t size, sb_error *err) {
    while (!text->ended && in_view(text) < size)
        if (!decode_more(text, err))
            return false;
    return true;
}

static bool look_at_line(sb_text_input *text, sb_error *err) {
    while (text->at >= text->whole_lines_end && !text->ended && in_view(text) < SB_TEXT_AHEAD)
        if (!decode_more(text, err))
            return false;
    return true;
}

bool sb_text_skip_line(sb_text_input *text, sb_error *err) {
    for (;;) {
        text->at += strcspn(text->at, "\n");
        if (*text->at || text->ended)
            return true;
        if (!decode_more(text, err))
            return false;
    }
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static bool skip_block_comment(sb_text_input *text, const char *close, sb_error *err) {
    int64_t opened = text->line;
    for (text->at += strlen(close);; text->line += *text->at++ == '\n') {
        if (!look_at_line(text, err))
            return false;
        if (!*text->at) {
            text->line = opened;
            return sb_text_fail(text, err, "this comment never ends; close it with %s", close);
        }
        if (starts_with(text->at, close)) {
            text->at += strlen(close);
            return true;
        }
    }
}

// A spreadsheet writes these in place of a number, so they must not pass for comments.
static bool is_error_value(const char *at) {
    static const char *const values[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#NUM!",
                                         "#REF!", "#NAME?",  "#NULL!"};
    for (size_t i = 0; i < SB_COUNT(values); i++)
        if (starts_with(at, values[i]))
            return true;
    return false;
}

static bool starts_line_comment(const sb_text_input *text) {
    const char *at = text->at;
    switch (*at) {
    case '#':
        return !is_error_value(at);
    case '%':
    case '!':
        return true;
    case '/':
        return at[1] == '/';
    case '-':
        return at[1] == '-' && (text->in_mif || !strchr("0123456789.", at[2]));
    default:
        return false;
    }
}

int64_t sb_text_tabs(const sb_text_input *text) {
    return text->tabs_line == text->line ? text->tabs : 0;
}

bool sb_text_skip_blanks(sb_text_input *text, sb_error *err) {
    while (look_at_line(text, err)) {
        const char *at = text->at;
        if (*at == ' ' || *at == '\t') {
            text->tabs = sb_text_tabs(text) + (*at == '\t');
            text->tabs_line = text->line;
            text->at++;
        } else if ((*at == '/' && at[1] == '*') || (*at == '%' && text->in_mif)) {
            if (!skip_block_comment(text, *at == '%' ? "%" : "*/", err))
                return false;
        } else {
            return !starts_line_comment(text) || sb_text_skip_line(text, err);
        }
    }
    return false;
}

bool sb_text_skip_space(sb_text_input *text, sb_error *err) {
    for (; sb_text_skip_blanks(text, err); text->at++, text->line++)
        if (*text->at != '\n')
            return true;
    return false;
}

bool sb_text_would_wait(sb_text_input *text) {
    for (const char *at = text->at; at < text->whole_lines_end; at += strcspn(at, "\n")) {
        at += strspn(at, " \t\n,;");
        if (at < text->whole_lines_end && !strchr("#%!/", *at))
            return false;
    }
    return !text->ended && !sb_input_ready(text->input, 0);
}
