// The words of a memory image, and what the readers of each form share.
#ifndef SB_FORMAT_WORD_H
#define SB_FORMAT_WORD_H

#include "format/cell.h"

enum { SB_UNKNOWN_BIT = 2 };

typedef struct {
    int length; // in bits; 0 for a decimal number
    sb_numeral decimal;
    uint8_t bits[SB_MAX_WORD_BITS]; // 0, 1 or SB_UNKNOWN_BIT, from the least significant
} sb_word;

typedef struct sb_word_reader sb_word_reader;
// Puts the next word in reader->word, which it may leave as it is to repeat the last.
typedef sb_cell_event sb_word_parser(sb_word_reader *reader, sb_error *err);

struct sb_word_reader {
    sb_cell_reader cells;
    sb_word_parser *parse;
    sb_fields fields;
    size_t field; // the next one, and the bit at which it starts
    int field_start;
    sb_word word;
    int64_t count; // of words so far
    int64_t width; // as the file states it, or 0

    // The parser's own.
    bool in_data, in_entry;
    int radix, address_radix;
    int64_t origin, depth, repeats, repeated;
    uint8_t record[260];
    int64_t base;
};

sb_word_parser sb_parse_hex, sb_parse_coe, sb_parse_mif, sb_parse_ihex;

// Each of these first skips to the next token.
// Takes the token if it is this keyword, in any case, or this punctuation.
bool sb_take_token(sb_text_input *text, const char *token, bool *taken, sb_error *err);
bool sb_expect_token(sb_text_input *text, const char *token, sb_error *err);
// Radix 2, 8, 10 or 16.
bool sb_read_word(sb_word_reader *reader, int radix, sb_error *err);
// An address or a size.
bool sb_read_count(sb_text_input *text, int radix, int64_t max, int64_t *count, sb_error *err);

// Words must follow on one another, though the first may have any address.
bool sb_check_address(sb_word_reader *reader, int64_t address, sb_error *err);
// Fails, saying that `wanted` should stand at text->at.
bool sb_unexpected(sb_text_input *text, const char *wanted, sb_error *err);

#endif
