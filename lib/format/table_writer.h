// Writes rows of numbers in any text form.
#ifndef SB_FORMAT_TABLE_WRITER_H
#define SB_FORMAT_TABLE_WRITER_H

#include "base/integer.h"
#include "base/output.h"
#include "format/cell.h"

typedef struct {
    sb_text_form form;
    int bits;         // of the codes; 0 when the table holds values, as no memory image can
    sb_fields fields; // of a memory image that has a whole row in each word
    bool is_taps;     // names a C array, and makes a .coe file one for a filter
} sb_table_style;

typedef struct sb_table_writer sb_table_writer;

// The width of the smallest C integer that holds so many bits.
static inline int sb_container_bits(int bits) {
    return 1 << SB_MAX(3, sb_ceil_log2((uint64_t)bits));
}

sb_table_writer *sb_table_open(sb_pool *pool, sb_output *output, sb_table_style style,
                               sb_error *err);
// A failure is remembered, and reported by sb_table_end_row.
void sb_table_put_code(sb_table_writer *table, int64_t code);
// With `is_single`, in the digits of a float32.
void sb_table_put_value(sb_table_writer *table, double value, bool is_single);
bool sb_table_end_row(sb_table_writer *table, sb_error *err);
// Unless the table is complete, a form that has a closing mark is left without it.
bool sb_table_finish(sb_table_writer *table, bool complete, sb_error *err);

#endif
