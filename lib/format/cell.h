// The numbers of a text file, one at a time, whatever its form.
#ifndef SB_FORMAT_CELL_H
#define SB_FORMAT_CELL_H

#include "format/text_form.h"
#include "format/text_input.h"

// A number as it was written.
typedef struct {
    double value;
    int64_t whole; // exact, if is_whole
    bool is_whole;
    bool is_unknown;  // a simulator's x, z or U
    int pattern_bits; // not 0 for a word of this many bits; `whole` holds them, unsigned
} sb_numeral;

typedef struct {
    sb_numeral re, im;
    bool is_complex; // written as 1+2i; otherwise `im` is zero
} sb_cell;

typedef enum { SB_CELL_ERROR, SB_CELL, SB_CELL_ROW_END, SB_CELL_END } sb_cell_event;

typedef struct sb_cell_reader sb_cell_reader;
struct sb_cell_reader {
    // Decimal text ends each row, and has no empty ones. A memory image has no rows.
    sb_cell_event (*next)(sb_cell_reader *reader, sb_cell *cell, sb_error *err);
    sb_text_input *text;
    int titles;    // lines of words that stood before the numbers
    sb_text title; // the start of the last of them
};

// What the caller knows of decimal text, which settles what could be read in two ways.
typedef struct {
    bool decimal_comma;
    bool has_columns;      // so a lone 1,5 is two numbers
    bool has_unknowns;     // so a first line of x's is no title
    const char *comma_fix; // advice for when 1,5 stays ambiguous
} sb_row_hints;

sb_cell_reader *sb_open_rows(sb_pool *pool, sb_text_input *text, sb_row_hints hints, sb_error *err);

enum { SB_MAX_WORD_BITS = 4096 };

// The fields of a packed word, from the least significant. None means one number to a word.
typedef struct {
    const uint8_t *bits;
    size_t count;
} sb_fields;

sb_cell_reader *sb_open_words(sb_pool *pool, sb_text_input *text, sb_text_form form,
                              sb_fields fields, sb_error *err);

// Reads a decimal or 0x number, NaN, infinity or a row of x's, with `point` as the decimal mark.
// Returns its end, or NULL if there is none.
const char *sb_scan_numeral(const char *text, char point, sb_numeral *numeral);
// A bit pattern, of which `bits` were written.
sb_numeral sb_pattern(uint64_t pattern, int bits);
// Gives a code of this width, or says why not. A pattern is two's complement, and its bits above
// the width must be zeros or copies of the sign.
bool sb_numeral_code(sb_numeral numeral, int bits, int64_t *code, sb_error *err);

#endif
