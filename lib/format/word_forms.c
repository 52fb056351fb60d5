// The grammars of the memory images: $readmemh, Xilinx .coe, Quartus .mif and Intel HEX.
#include "format/word.h"

#include <ctype.h>
#include <string.h>

#define MAX_ADDRESS (INT64_C(1) << 48)
enum { MAX_REPEATS = 1 << 24 }; // words that the ranges of a .mif may stand for

static sb_cell_event word_unless_failed(bool ok) {
    return ok ? SB_CELL : SB_CELL_ERROR;
}

// After the mark that ends the data, there may be only comments.
static sb_cell_event expect_end(sb_text_input *text, sb_error *err) {
    while (sb_text_skip_space(text, err)) {
        if (!*text->at)
            return SB_CELL_END;
        if (!(*text->at == ';' ? sb_text_skip_line(text, err)
                               : sb_unexpected(text, "the end of the file", err)))
            break;
    }
    return SB_CELL_ERROR;
}

sb_cell_event sb_parse_hex(sb_word_reader *reader, sb_error *err) {
    sb_text_input *text = reader->cells.text;
    for (bool addressed; sb_take_token(text, "@", &addressed, err);) {
        int64_t address;
        if (!addressed)
            return *text->at ? word_unless_failed(sb_read_word(reader, 16, err)) : SB_CELL_END;
        if (!sb_read_count(text, 16, MAX_ADDRESS, &address, err) ||
            !sb_check_address(reader, address, err))
            break;
    }
    return SB_CELL_ERROR;
}

// Takes the first of these tokens that is there. *found is its position, or that of the NULL.
static bool take_any(sb_text_input *text, const char *const *tokens, int *found, sb_error *err) {
    bool taken = false;
    for (*found = 0; tokens[*found]; ++*found)
        if (!sb_take_token(text, tokens[*found], &taken, err) || taken)
            return taken;
    return true;
}

static bool read_width(sb_word_reader *reader, sb_error *err) {
    return sb_read_count(reader->cells.text, 10, SB_MAX_WORD_BITS, &reader->width, err);
}

// A line that sets nothing we use is a comment, or a setting of some other core.
static bool read_coe_header(sb_word_reader *reader, sb_error *err) {
    enum { RADIX, MEMORY_RADIX, WIDTH, TAPS, VECTOR, OTHER };
    static const char *const keys[] = {
        "radix",    "memory_initialization_radix",  "coefficient_width",
        "coefdata", "memory_initialization_vector", NULL};
    sb_text_input *text = reader->cells.text;
    int64_t radix = 0;
    for (int key = OTHER; key != TAPS && key != VECTOR;) {
        if (!take_any(text, keys, &key, err))
            return false;
        if (!*text->at)
            return sb_unexpected(text, "coefdata or memory_initialization_vector", err);
        if (!(key == OTHER ? sb_text_skip_line(text, err) : sb_expect_token(text, "=", err)))
            return false;
        if (key <= WIDTH &&
            !((key == WIDTH ? read_width(reader, err) : sb_read_count(text, 10, 16, &radix, err)) &&
              sb_expect_token(text, ";", err)))
            return false;
    }
    reader->radix = (int)radix;
    reader->in_data = true;
    return radix == 2 || radix == 10 || radix == 16 ||
           sb_text_fail(text, err, "the data need a radix of 2, 10 or 16 before them");
}

sb_cell_event sb_parse_coe(sb_word_reader *reader, sb_error *err) {
    sb_text_input *text = reader->cells.text;
    bool taken;
    if ((!reader->in_data && !read_coe_header(reader, err)) ||
        (reader->count && !sb_take_token(text, ",", &taken, err)) || !sb_text_skip_space(text, err))
        return SB_CELL_ERROR;
    if (*text->at == ';')
        return expect_end(text, err);
    return word_unless_failed(*text->at ? sb_read_word(reader, reader->radix, err)
                                        : sb_unexpected(text, "a closing ';'", err));
}

static bool read_mif_radix(sb_text_input *text, int *radix, sb_error *err) {
    static const char *const names[] = {"BIN", "OCT", "DEC", "UNS", "HEX", NULL};
    static const int radices[] = {2, 8, 10, 10, 16, 0};
    int found;
    if (!take_any(text, names, &found, err))
        return false;
    *radix = radices[found];
    return *radix || sb_unexpected(text, "BIN, OCT, DEC, UNS or HEX", err);
}

static bool read_mif_header(sb_word_reader *reader, sb_error *err) {
    enum { WIDTH, DEPTH, ADDRESS_RADIX, DATA_RADIX, CONTENT, OTHER };
    static const char *const keys[] = {"WIDTH",      "DEPTH",   "ADDRESS_RADIX",
                                       "DATA_RADIX", "CONTENT", NULL};
    sb_text_input *text = reader->cells.text;
    reader->radix = reader->address_radix = 16;
    reader->depth = -1;
    for (int key; take_any(text, keys, &key, err);) {
        if (key == OTHER)
            return sb_unexpected(text, "WIDTH, DEPTH, a radix or CONTENT", err);
        if (key == CONTENT) {
            reader->in_data = true;
            return reader->width && reader->depth >= 0
                       ? sb_expect_token(text, "BEGIN", err)
                       : sb_text_fail(text, err, "the content needs a WIDTH and a DEPTH before it");
        }
        int *radix = key == DATA_RADIX ? &reader->radix : &reader->address_radix;
        if (!sb_expect_token(text, "=", err) ||
            !(key == WIDTH   ? read_width(reader, err)
              : key == DEPTH ? sb_read_count(text, 10, MAX_ADDRESS, &reader->depth, err)
                             : read_mif_radix(text, radix, err)) ||
            !sb_expect_token(text, ";", err))
            break;
    }
    return false;
}

// "ADDRESS :" or "[FIRST..LAST] :"
static bool read_mif_addresses(sb_word_reader *reader, sb_error *err) {
    sb_text_input *text = reader->cells.text;
    int64_t first, last;
    bool range;
    if (!sb_take_token(text, "[", &range, err) ||
        !sb_read_count(text, reader->address_radix, reader->depth - 1, &first, err) ||
        !sb_check_address(reader, first, err))
        return false;
    if (range) {
        if (!sb_expect_token(text, "..", err) ||
            !sb_read_count(text, reader->address_radix, reader->depth - 1, &last, err) ||
            !sb_expect_token(text, "]", err))
            return false;
        reader->repeats = last - first;
        reader->repeated += reader->repeats;
        if (last < first || reader->repeated > MAX_REPEATS)
            return sb_text_fail(text, err, "ranges must rise, and stand for at most %d words",
                                MAX_REPEATS);
    }
    reader->in_entry = !range;
    return sb_expect_token(text, ":", err);
}

sb_cell_event sb_parse_mif(sb_word_reader *reader, sb_error *err) {
    sb_text_input *text = reader->cells.text;
    bool taken;
    if (reader->repeats) {
        reader->repeats--;
        return SB_CELL;
    }
    if (!reader->in_data && !read_mif_header(reader, err))
        return SB_CELL_ERROR;
    if (!reader->in_entry) {
        if (!sb_take_token(text, "END", &taken, err))
            return SB_CELL_ERROR;
        if (taken)
            return expect_end(text, err);
        if (!(*text->at ? read_mif_addresses(reader, err) : sb_unexpected(text, "END;", err)))
            return SB_CELL_ERROR;
    }
    if (!sb_read_word(reader, reader->radix, err))
        return SB_CELL_ERROR;
    if (!reader->in_entry) // a range has one value
        return word_unless_failed(sb_expect_token(text, ";", err));
    if (!sb_take_token(text, ";", &taken, err))
        return SB_CELL_ERROR;
    reader->in_entry = !taken;
    return SB_CELL;
}

// A record is its length, two bytes of address, its type, the data and a checksum.
enum { DATA_AT = 4, DATA_RECORD = 0, END_RECORD = 1, SEGMENT_RECORD = 2, LINEAR_RECORD = 4 };

static int digit_value(char c) {
    return c <= '9' ? c - '0' : tolower((unsigned char)c) - 'a' + 10;
}

static bool read_record(sb_word_reader *reader, sb_error *err) {
    sb_text_input *text = reader->cells.text;
    bool taken;
    if (!sb_take_token(text, ":", &taken, err))
        return false;
    if (!taken)
        return sb_unexpected(text, "a record, such as the last, :00000001FF,", err);
    size_t size = 0;
    uint8_t sum = 0;
    for (const char *at = text->at;
         size < sizeof reader->record && isxdigit((unsigned char)at[0]) &&
         isxdigit((unsigned char)at[1]);
         at += 2)
        sum += reader->record[size++] = (uint8_t)(16 * digit_value(at[0]) + digit_value(at[1]));
    text->at += 2 * size;
    if (size != reader->record[0] + DATA_AT + 1U || sum)
        return sb_text_fail(text, err, "the record's %s is wrong; the file is damaged",
                            size == reader->record[0] + DATA_AT + 1U ? "checksum" : "length");
    return true;
}

sb_cell_event sb_parse_ihex(sb_word_reader *reader, sb_error *err) {
    const uint8_t *record = reader->record;
    for (size_t size = 0; !size;) {
        if (!read_record(reader, err))
            return SB_CELL_ERROR;
        int type = record[3];
        if (type == END_RECORD)
            return expect_end(reader->cells.text, err);
        if ((type == SEGMENT_RECORD || type == LINEAR_RECORD) && record[0] == 2)
            reader->base = (int64_t)(record[4] << 8 | record[5])
                           << (type == LINEAR_RECORD ? 16 : 4);
        size = type == DATA_RECORD ? record[0] : 0;
    }
    sb_word *word = &reader->word;
    int64_t address = reader->base + (record[1] << 8 | record[2]);
    if ((record[0] > 8 && !reader->fields.count) ||
        (reader->count == 1 && record[0] > 1 && address - reader->origin >= record[0]))
        return word_unless_failed(sb_text_fail(
            reader->cells.text, err,
            "a record is not one number; if addresses count bytes, import `objcopy -I ihex -O "
            "binary` as raw, and if it is a whole clock, use --pack"));
    word->length = 8 * record[0];
    for (int bit = 0; bit < word->length; bit++)
        word->bits[bit] = record[DATA_AT + record[0] - 1 - bit / 8] >> bit % 8 & 1;
    return word_unless_failed(sb_check_address(reader, address, err));
}
