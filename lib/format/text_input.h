// Text as editors and spreadsheets save it, turned into ASCII whose lines all end in '\n'.
#ifndef SB_FORMAT_TEXT_INPUT_H
#define SB_FORMAT_TEXT_INPUT_H

#include "base/input.h"

enum {
    SB_TEXT_AHEAD = 8192, // no token is longer
    SB_NOT_TEXT = 0x7f,   // stands for any control character
};

typedef enum { SB_UTF8, SB_UTF16_LITTLE, SB_UTF16_BIG } sb_text_encoding;

// UTF-16 shows by its mark, or by the zero half of its first character.
sb_text_encoding sb_text_encoding_of(const uint8_t *start, size_t size);
uint32_t sb_utf16_unit(sb_text_encoding encoding, const uint8_t *bytes);

typedef struct {
    const char *at; // the next character; what has been decoded ends in '\0'
    int64_t line;   // of `at`, from 1
    sb_input *input;
    bool in_mif; // comments are `-- ...` and `% ... %`
    // Private.
    int64_t tabs, tabs_line;
    sb_buffer decoded;
    const char *whole_lines_end;
    size_t unit; // bytes of a code unit; 0 until the first is seen
    sb_text_encoding encoding;
    bool ended;
    uint32_t point, previous;
    int bytes_owed; // by the UTF-8 sequence in `point`
} sb_text_input;

sb_text_input *sb_text_open(sb_pool *pool, sb_input *input, sb_error *err);

// Each of these may move the text, and so spoils any pointer but `at`.
// Waits until `size` characters lie ahead, or all that there are.
bool sb_text_look(sb_text_input *text, size_t size, sb_error *err);
// Passes blanks and comments. Then `at` is on '\n', on the final '\0', or on a token with the rest
// of its line, or SB_TEXT_AHEAD characters of it, in view.
bool sb_text_skip_blanks(sb_text_input *text, sb_error *err);
// The same, passing line ends too.
bool sb_text_skip_space(sb_text_input *text, sb_error *err);
// Moves to the '\n' that ends the line.
bool sb_text_skip_line(sb_text_input *text, sb_error *err);

// How many tabs have been passed as blanks on this line.
int64_t sb_text_tabs(const sb_text_input *text);
// Whether the next line with something on it has yet to arrive.
bool sb_text_would_wait(sb_text_input *text);
// Puts the file and the line in front of the message. It is false, as sb_fail is.
#define sb_text_within(text, err)                                                                  \
    sb_within(err, "%s, line %lld", (text)->input->name, (long long)(text)->line)
#define sb_text_fail(text, err, ...)                                                               \
    (sb_set_error(err, SB_BAD_DATA, __VA_ARGS__), sb_text_within(text, err))

#endif
