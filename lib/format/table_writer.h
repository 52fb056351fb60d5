// Writes rows of numbers in any text form.
#ifndef SB_FORMAT_TABLE_WRITER_H
#define SB_FORMAT_TABLE_WRITER_H

#include "base/output.h"
#include "format/cell.h"

typedef struct {
    sb_text_form form;
    int bits;         // of the codes; 0 when the table holds values, as no memory image can
    bool is_single;   // the values are float32
    sb_fields fields; // of a memory image that has a whole row in each word
    const char *name; // of a C array
    bool is_taps;     // a .coe file is for a filter rather than a memory
} sb_table_style;

typedef struct sb_table_writer sb_table_writer;

sb_table_writer *sb_table_open(sb_pool *pool, sb_output *output, sb_table_style style,
                               sb_error *err);
// A failure is remembered, and reported by sb_table_end_row.
void sb_table_put_code(sb_table_writer *table, int64_t code);
void sb_table_put_value(sb_table_writer *table, double value);
bool sb_table_end_row(sb_table_writer *table, sb_error *err);
// Unless the table is complete, a form that has a closing mark is left without it.
bool sb_table_finish(sb_table_writer *table, bool complete, sb_error *err);

#endif
