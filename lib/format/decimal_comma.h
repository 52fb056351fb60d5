// Whether 1,5 is one number or two.
#ifndef SB_FORMAT_DECIMAL_COMMA_H
#define SB_FORMAT_DECIMAL_COMMA_H

#include "format/text_input.h"

typedef enum { SB_COMMA_UNDECIDED, SB_COMMA_SEPARATES, SB_COMMA_DECIMAL } sb_comma;

// What is known before the first comma between digits.
typedef struct {
    bool quoted, semicolons, tabs, has_columns;
    bool is_first; // no number came before
} sb_comma_clues;

// Whether the token has the shape of 1,5.
bool sb_has_inner_comma(const char *token);
// Judges the token at text->at by its line, and only if need be by the lines that follow. Gives
// SB_COMMA_UNDECIDED when they too can be read in both ways.
bool sb_judge_comma(sb_text_input *text, sb_comma_clues clues, sb_comma *comma, sb_error *err);

#endif
