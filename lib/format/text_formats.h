// Samples as decimal text and as memory images. See subband-vectors(5).
#ifndef SB_FORMAT_TEXT_FORMATS_H
#define SB_FORMAT_TEXT_FORMATS_H

#include "format/clock_layout.h"
#include "format/format.h"

extern const sb_file_format sb_text_format, sb_csv_format, sb_c_format, sb_hex_format,
    sb_mif_format, sb_coe_format, sb_ihex_format;

// SB_FORM_TEXT for NULL, and for a format that is none of those.
sb_text_form sb_form_of_format(const sb_file_format *format);
sb_text_form sb_form_of_path(const char *path);
// A guess, for when neither a magic number nor the name tells the format.
bool sb_looks_like_numbers(const uint8_t *bytes, size_t size);

sb_source *sb_open_text_source(const sb_import *import, sb_error *err);
sb_sink *sb_open_text_sink(const sb_export *export, sb_error *err);
// The first line of a CSV file: a title for each column.
bool sb_write_csv_titles(const sb_export *export, const sb_header *header,
                         const sb_clock_layout *layout, sb_error *err);

#endif
