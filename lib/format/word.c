#include "format/word.h"

#include "base/integer.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool is_name_letter(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

bool sb_unexpected(sb_text_input *text, const char *wanted, sb_error *err) {
    if (!*text->at)
        return sb_fail(err, "%s ends where %s should be; it is cut short", text->input->name,
                       wanted);
    int length = (int)strcspn(text->at + 1, " \t\n,;") + 1;
    return sb_text_fail(text, err, "'%.*s' stands where %s should be; check the file's format",
                        SB_MIN(length, 40), text->at, wanted);
}

bool sb_take_token(sb_text_input *text, const char *token, bool *taken, sb_error *err) {
    if (!sb_text_skip_space(text, err))
        return false;
    size_t length = strlen(token);
    *taken = strncasecmp(text->at, token, length) == 0 &&
             !(is_name_letter(*token) && is_name_letter(text->at[length]));
    text->at += *taken ? length : 0;
    return true;
}

bool sb_expect_token(sb_text_input *text, const char *token, sb_error *err) {
    bool taken;
    return sb_take_token(text, token, &taken, err) &&
           (taken || sb_unexpected(text, sb_format("'%s'", token).text, err));
}

bool sb_read_count(sb_text_input *text, int radix, int64_t max, int64_t *count, sb_error *err) {
    if (!sb_text_skip_space(text, err))
        return false;
    char *end;
    *count = strtoll(text->at, &end, radix);
    if (!isxdigit((unsigned char)*text->at) || is_name_letter(*end) || *count > max)
        return sb_unexpected(text, sb_format("a number up to %lld", (long long)max).text, err);
    text->at = end;
    return true;
}

bool sb_check_address(sb_word_reader *reader, int64_t address, sb_error *err) {
    if (!reader->count)
        reader->origin = address;
    int64_t next = reader->origin + reader->count;
    return address == next ||
           sb_text_fail(reader->cells.text, err,
                        "address 0x%llx stands where 0x%llx should be; list each word once, in "
                        "order, with addresses that count words",
                        (long long)address, (long long)next);
}

// Returns the end of the digits, or NULL if they are not a word.
static const char *scan_bits(const char *start, int radix, sb_word *word) {
    int digit_bits = sb_ceil_log2((uint64_t)radix);
    if (radix == 16 && strncasecmp(start, "0x", 2) == 0 && isxdigit((unsigned char)start[2]))
        start += 2;
    const char *end = start;
    while (is_name_letter(*end))
        end++;
    word->length = 0;
    for (const char *at = end; at > start;) {
        int c = tolower((unsigned char)*--at), digit = isdigit(c) ? c - '0' : c - 'a' + 10;
        bool unknown = c == 'x' || c == 'z' || c == 'u';
        if (c == '_')
            continue;
        if ((digit >= radix && !unknown) || word->length + digit_bits > SB_MAX_WORD_BITS)
            return NULL;
        for (int bit = 0; bit < digit_bits; bit++)
            word->bits[word->length++] = unknown ? SB_UNKNOWN_BIT : digit >> bit & 1;
    }
    return word->length ? end : NULL;
}

bool sb_read_word(sb_word_reader *reader, int radix, sb_error *err) {
    sb_text_input *text = reader->cells.text;
    if (!sb_text_skip_space(text, err))
        return false;
    reader->word.length = 0;
    const char *end = radix == 10 ? sb_scan_numeral(text->at, '.', &reader->word.decimal)
                                  : scan_bits(text->at, radix, &reader->word);
    if (!end || !strchr(" \t\n,;/#%-", *end) || (*end == '-' && end[1] != '-'))
        return sb_unexpected(text, sb_format("a word in base %d", radix).text, err);
    text->at = end;
    return true;
}

static sb_numeral bit_field(const sb_word *word, int start, int bits) {
    uint64_t pattern = 0;
    int seen = 0;
    for (int at = SB_MIN(start + bits, word->length) - 1; at >= start; at--) {
        pattern = pattern << 1 | (word->bits[at] & 1);
        seen |= word->bits[at];
    }
    sb_numeral numeral = sb_pattern(pattern, bits);
    numeral.is_unknown = seen & SB_UNKNOWN_BIT;
    return numeral;
}

// Gives the word exactly this many bits, if that loses none.
static bool fit_word(sb_word_reader *reader, int width, sb_error *err) {
    sb_word *word = &reader->word;
    bool fits = true;
    if (!word->length) {
        int64_t whole = word->decimal.whole;
        fits = word->decimal.is_whole && (whole >= 0 || whole >> SB_MIN(width - 1, 63) == -1);
        for (; word->length < SB_MAX(width, whole < 0 ? 0 : 64); word->length++)
            word->bits[word->length] = whole >> SB_MIN(word->length, 63) & 1;
    }
    for (; word->length < width; word->length++)
        word->bits[word->length] = 0;
    fits &= !memchr(word->bits + width, 1, (size_t)(word->length - width));
    word->length = width;
    return fits ||
           sb_text_fail(reader->cells.text, err,
                        "a word does not fit in %d bits; check the width and the layout", width);
}

static bool take_word(sb_word_reader *reader, sb_numeral *numeral, sb_error *err) {
    const sb_word *word = &reader->word;
    if (reader->width && !fit_word(reader, (int)reader->width, err))
        return false;
    if (word->length > 64)
        return sb_text_fail(reader->cells.text, err,
                            "a word has %d bits, and a number at most 64; for samples, say what "
                            "it holds with --pack",
                            word->length);
    *numeral = word->length ? bit_field(word, 0, word->length) : word->decimal;
    return true;
}

static bool take_field(sb_word_reader *reader, sb_numeral *numeral, sb_error *err) {
    sb_fields fields = reader->fields;
    if (!reader->field) {
        int width = 0;
        for (size_t i = 0; i < fields.count; i++)
            width += fields.bits[i];
        if (!fit_word(reader, width, err))
            return false;
        reader->field_start = 0;
    }
    *numeral = bit_field(&reader->word, reader->field_start, fields.bits[reader->field]);
    reader->field_start += fields.bits[reader->field];
    reader->field = (reader->field + 1) % fields.count;
    return true;
}

static sb_cell_event next_cell(sb_cell_reader *cells, sb_cell *cell, sb_error *err) {
    sb_word_reader *reader = (sb_word_reader *)cells;
    if (!reader->field) {
        sb_cell_event event = reader->parse(reader, err);
        if (event != SB_CELL)
            return event;
        reader->count++;
    }
    *cell = (sb_cell){0};
    bool ok = (reader->fields.count ? take_field : take_word)(reader, &cell->re, err);
    return ok ? SB_CELL : SB_CELL_ERROR;
}

sb_cell_reader *sb_open_words(sb_pool *pool, sb_text_input *text, sb_text_form form,
                              sb_fields fields, sb_error *err) {
    static sb_word_parser *const parsers[] = {[SB_FORM_HEX] = sb_parse_hex,
                                              [SB_FORM_MIF] = sb_parse_mif,
                                              [SB_FORM_COE] = sb_parse_coe,
                                              [SB_FORM_IHEX] = sb_parse_ihex};
    sb_word_reader *reader = sb_alloc(pool, 1, sizeof *reader, err);
    if (!reader)
        return NULL;
    reader->cells = (sb_cell_reader){next_cell, text};
    reader->parse = parsers[form];
    reader->fields = fields;
    text->in_mif = form == SB_FORM_MIF;
    return &reader->cells;
}
