#include "format/text_formats.h"

#include <string.h>

static sb_text_form form_of_bytes(const uint8_t *bytes, size_t size) {
    char text[SB_SNIFF_BYTES + 1] = "";
    memcpy(text, bytes, SB_MIN(size, (size_t)SB_SNIFF_BYTES));
    return sb_form_of_content(text);
}

static bool is_hex(const uint8_t *bytes, size_t size) {
    return form_of_bytes(bytes, size) == SB_FORM_HEX;
}

static bool is_mif(const uint8_t *bytes, size_t size) {
    return form_of_bytes(bytes, size) == SB_FORM_MIF;
}

static bool is_coe(const uint8_t *bytes, size_t size) {
    return form_of_bytes(bytes, size) == SB_FORM_COE;
}

static bool is_ihex(const uint8_t *bytes, size_t size) {
    return form_of_bytes(bytes, size) == SB_FORM_IHEX;
}

bool sb_looks_like_numbers(const uint8_t *bytes, size_t size) {
    if (sb_starts_with(bytes, size, "\xff\xfe") || sb_starts_with(bytes, size, "\xfe\xff"))
        return size >= 4 && !bytes[bytes[0] == 0xff ? 3 : 2]; // UTF-16
    bool has_digit = false, has_line = size < SB_SNIFF_BYTES;
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] < ' ' && bytes[i] != '\t' && bytes[i] != '\n' && bytes[i] != '\r')
            return false;
        has_digit |= bytes[i] >= '0' && bytes[i] <= '9';
        has_line |= bytes[i] <= ' ' || bytes[i] == ',';
    }
    return has_digit && has_line;
}

sb_text_form sb_form_of_format(const sb_file_format *format) {
    sb_text_form form = SB_FORM_TEXT;
    while (format && sb_text_form_names[form] &&
           strcmp(format->name, sb_text_form_names[form]) != 0)
        form++;
    return sb_text_form_names[form] ? form : SB_FORM_TEXT;
}

#define TEXT_FORMAT(its_name, its_endings, its_test)                                               \
    {                                                                                              \
        .name = (its_name), .endings = (its_endings), .recognize = (its_test),                     \
        .open_source = sb_open_text_source, .open_sink = sb_open_text_sink,                        \
        .import_takes = SB_TAKES_BITS | SB_TAKES_COMPLEX | SB_TAKES_SHAPE | SB_TAKES_MEMORY,       \
        .export_takes = SB_TAKES_BITS | SB_TAKES_CODES | SB_TAKES_MEMORY, .is_text = true,         \
        .is_plain_array = true,                                                                    \
    }

const sb_file_format sb_text_format = TEXT_FORMAT("text", ".txt .tsv", NULL);
const sb_file_format sb_csv_format = TEXT_FORMAT("csv", ".csv", NULL);
const sb_file_format sb_c_format = TEXT_FORMAT("c", ".c .h", NULL);
const sb_file_format sb_hex_format = TEXT_FORMAT("hex", ".hex .mem .memh", is_hex);
const sb_file_format sb_mif_format = TEXT_FORMAT("mif", ".mif", is_mif);
const sb_file_format sb_coe_format = TEXT_FORMAT("coe", ".coe", is_coe);
const sb_file_format sb_ihex_format = TEXT_FORMAT("ihex", ".ihex .ihx", is_ihex);

sb_text_form sb_form_of_path(const char *path) {
    static const sb_file_format *const all[] = {
        &sb_csv_format,  &sb_c_format, &sb_hex_format, &sb_mif_format, &sb_coe_format,
        &sb_ihex_format, NULL};
    for (size_t i = 0; all[i]; i++)
        if (sb_has_ending_of(all[i], path))
            return sb_form_of_format(all[i]);
    return SB_FORM_TEXT;
}
