// The numbers of a text file of samples, with the shape that its start and the options give it.
#ifndef SB_FORMAT_TEXT_TABLE_H
#define SB_FORMAT_TEXT_TABLE_H

#include "format/clock_layout.h"
#include "format/format.h"

typedef struct {
    sb_clock_layout layout;
    sb_text_input *text;
    bool spelled_complex; // each cell is a whole sample, written as 1+2i
    bool holds_words;
    size_t clock_cells;
    int64_t first; // the index of the first step
    // Private.
    sb_cell_reader *reader;
    sb_buffer ahead; // what was read to learn the shape
    size_t taken;
    bool has_rows;
    int64_t line, rows;
    size_t in_row;
} sb_text_table;

// Reads as far as it must to make the header.
bool sb_text_table_open(sb_text_table *table, const sb_import *given, sb_text_form form,
                        sb_header *header, sb_error *err);
// Gives SB_CELL or SB_CELL_END, having checked that the rows are of the right length.
sb_cell_event sb_text_table_next(sb_text_table *table, sb_cell *cell, sb_error *err);
// Checks the row, if one ends after the last cell of a clock.
bool sb_text_table_end_clock(sb_text_table *table, sb_error *err);
bool sb_text_table_would_wait(sb_text_table *table);
// Puts the file and the line of the last cell in front of the message, and returns false.
bool sb_text_table_within(const sb_text_table *table, sb_error *err);

#endif
