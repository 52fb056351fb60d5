// How samples are laid out as clock cycles, one to a line or word. See subband-vectors(5).
#ifndef SB_FORMAT_CLOCK_LAYOUT_H
#define SB_FORMAT_CLOCK_LAYOUT_H

#include "format/cell.h"
#include "stream/header.h"

typedef enum {
    SB_COLUMN_DATA,
    SB_COLUMN_VALID,
    SB_COLUMN_SOP,
    SB_COLUMN_EOP,
    SB_COLUMN_FLAG,
    SB_COLUMN_MARK,
    SB_COLUMN_INDEX,
    SB_COLUMN_TIME,
    SB_COLUMN_KINDS,
} sb_column;
extern const char *const sb_column_names[];

// In the order of the file, each at most once. The data are last unless they are named.
typedef struct {
    sb_column items[SB_COLUMN_KINDS];
    int count;
} sb_columns;

typedef enum { SB_LANES_UNSET, SB_LANES_PAPER, SB_LANES_FIRMWARE } sb_lane_order;

// The options of the text forms. Zero, or no value, means not given.
typedef struct sb_memory_options {
    int64_t lanes, block;
    sb_lane_order lane_order;
    sb_columns columns;
    bool pack;
    bool decimal_comma;     // on import
    const char *like;       // on import
    sb_ratio invalid, seed; // on export
} sb_memory_options;

// The layout repeats in groups: one clock of `lanes` steps, or one spectrum over many clocks.
typedef struct {
    size_t steps, clocks; // of a group
    size_t samples;       // in a clock
    size_t parts;         // of a sample
    int64_t block_clocks; // from one sop to the next
    sb_columns columns;   // with the data among them
    sb_fields fields;     // when packed
    bool contiguous;      // each lane has one piece of the band
    size_t inputs, channels;
} sb_clock_layout;

bool sb_has_column(const sb_columns *columns, sb_column column);
// Refuses options that the form, or any stream, has no use for. NULL becomes the defaults.
bool sb_settle_layout_options(const sb_memory_options **given, sb_text_form form, sb_error *err);
bool sb_clock_layout_make(sb_clock_layout *layout, const sb_memory_options *options,
                          const sb_header *header, sb_pool *pool, sb_error *err);
// Which sample of its group, as [step][input][channel], stands in this slot of this clock.
size_t sb_sample_in_slot(const sb_clock_layout *layout, size_t clock, size_t slot);
void sb_explain_layout(const sb_clock_layout *layout, const sb_log *log);

#endif
