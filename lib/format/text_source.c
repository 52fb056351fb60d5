#include "format/text_formats.h"

#include "format/text_table.h"
#include "stream/values.h"

#include <math.h>
#include <string.h>

typedef struct {
    sb_source source;
    sb_import import;
    sb_text_form form;
    sb_text_table table;
    bool opened, warned;
    sb_event last; // the end or the error that follows the good data; SB_GOT_BLOCK until then
    sb_error error;

    sb_parcel group; // being gathered
    size_t clock;    // within it
    int64_t clocks, invalid, before_sop;
    uint64_t marks;
} text_source;

typedef struct {
    sb_numeral strobes[SB_COLUMN_KINDS];
    bool spoiled; // the data were bad, which matters only if the cycle is valid
    sb_error why;
} cycle;

static bool store_number(text_source *in, sb_numeral numeral, size_t n, sb_error *err) {
    const sb_header *header = &in->source.header;
    char *to = (char *)in->group.samples.data + n * sb_number_bytes(header);
    if (header->bits || numeral.is_unknown) {
        if (in->table.holds_words && !numeral.pattern_bits && numeral.whole > 0)
            numeral.pattern_bits = 64; // memory images have unsigned decimals too
        int64_t code;
        if (!sb_numeral_code(numeral, header->bits, &code, err))
            return false;
        sb_store_codes(header, &code, 1, to);
        return true;
    }
    float value = (float)numeral.value;
    if (numeral.pattern_bits)
        return sb_fail(err, "a hexadecimal number needs a width to show its sign; add --bits");
    if (isinf(value) && !isinf(numeral.value))
        return sb_fail(err, "%g is too large for float32; scale the samples down", numeral.value);
    if (numeral.is_whole && (sb_wide)value != numeral.whole && !in->warned) {
        sb_note(in->import.log, "float32 rounds %lld; add --bits to keep integers exact",
                (long long)numeral.whole);
        in->warned = true;
    }
    memcpy(to, &value, sizeof value);
    return true;
}

// The cell is the i-th of the clock's data.
static bool store_cell(text_source *in, const sb_cell *cell, size_t i, sb_error *err) {
    const sb_clock_layout *layout = &in->table.layout;
    if (in->table.spelled_complex) {
        size_t n = 2 * sb_sample_in_slot(layout, in->clock, i);
        return store_number(in, cell->re, n, err) && store_number(in, cell->im, n + 1, err);
    }
    if (cell->is_complex)
        return sb_fail(err, "a complex number follows real ones; write the first row like 1+0j");
    size_t sample = sb_sample_in_slot(layout, in->clock, i / layout->parts);
    return store_number(in, cell->re, sample * layout->parts + i % layout->parts, err);
}

static sb_cell_event read_cycle(text_source *in, cycle *now, sb_error *err) {
    sb_text_table *table = &in->table;
    const sb_columns *columns = &table->layout.columns;
    size_t data_cells = table->clock_cells - (size_t)(columns->count - 1);
    now->spoiled = false;
    for (int c = 0; c < columns->count; c++) {
        sb_column column = columns->items[c];
        for (size_t i = 0; i < (column == SB_COLUMN_DATA ? data_cells : 1); i++) {
            sb_cell cell;
            sb_cell_event event = sb_text_table_next(table, &cell, err);
            if (event == SB_CELL_END && (c || i || in->clock)) {
                (void)sb_fail(err,
                              "the file ends inside a %s; it is cut short, or --inputs, "
                              "--channels or --lanes is wrong",
                              c || i ? "clock" : "spectrum");
                sb_text_table_within(table, err);
                return SB_CELL_ERROR;
            }
            if (event != SB_CELL)
                return event;
            if (column != SB_COLUMN_DATA)
                now->strobes[column] = cell.re;
            else if (!now->spoiled)
                now->spoiled = !store_cell(in, &cell, i, &now->why);
        }
    }
    return sb_text_table_end_clock(table, err) ? SB_CELL : SB_CELL_ERROR;
}

// Leaves *is_set alone if the file has no such column.
static bool read_strobe(const text_source *in, const cycle *now, sb_column column, bool *is_set,
                        sb_error *err) {
    if (!sb_has_column(&in->table.layout.columns, column))
        return true;
    sb_numeral strobe = now->strobes[column];
    *is_set = strobe.whole == 1 && !strobe.is_unknown;
    // A design's outputs are unknown until its reset.
    if (strobe.is_unknown ? column == SB_COLUMN_VALID && !in->clocks
                          : strobe.is_whole && (uint64_t)strobe.whole <= 1)
        return true;
    return sb_fail(err, "the %s column holds %s, not 0 or 1; check --columns",
                   sb_column_names[column],
                   strobe.is_unknown ? "x" : sb_format("%g", strobe.value).text);
}

static void flag_clock(text_source *in) {
    const sb_clock_layout *layout = &in->table.layout;
    const sb_header *header = &in->source.header;
    sb_parcel *group = &in->group;
    if (layout->clocks == 1)
        sb_flags_add(&group->flags,
                     sb_flag_steps(header, group->first, group->first + (int64_t)layout->steps,
                                   SB_FLAG_USER));
    for (size_t slot = 0; layout->clocks > 1 && slot < layout->samples; slot++) {
        size_t n = sb_sample_in_slot(layout, in->clock, slot) * layout->parts;
        sb_flags_add(&group->flags, sb_flag_number(header, group->first, n, SB_FLAG_USER));
    }
}

// Counts the cycle as the next clock of the group, unless it is one to pass over.
static bool accept_cycle(text_source *in, const cycle *now, sb_error *err) {
    int64_t block = in->table.layout.block_clocks;
    bool starts = in->clocks % block == 0, ends = in->clocks % block == block - 1;
    bool valid = true, sop = starts, eop = ends, flagged = false, marked = false;
    if (!read_strobe(in, now, SB_COLUMN_VALID, &valid, err) ||
        (valid && !read_strobe(in, now, SB_COLUMN_SOP, &sop, err)))
        return false;
    if (!valid || (!in->clocks && !sop)) {
        ++*(valid ? &in->before_sop : &in->invalid);
        return true;
    }
    if (!read_strobe(in, now, SB_COLUMN_EOP, &eop, err) ||
        !read_strobe(in, now, SB_COLUMN_FLAG, &flagged, err) ||
        !read_strobe(in, now, SB_COLUMN_MARK, &marked, err))
        return false;
    if (sop != starts || eop != ends)
        return sb_fail(err,
                       "%s is wrong on valid clock %lld of a block of %lld; a cycle is lost or "
                       "extra, or --block, --channels or --lanes is wrong",
                       sop != starts ? "sop" : "eop", (long long)(in->clocks % block) + 1,
                       (long long)block);
    if (now->spoiled) {
        *err = now->why;
        return false;
    }
    if (flagged)
        flag_clock(in);
    in->clock++;
    in->clocks++;
    return !marked ||
           sb_parcel_add_mark(&in->group, (sb_mark){sb_whole(in->group.first), in->marks++}, err);
}

static bool start_group(text_source *in, int64_t first, sb_error *err) {
    in->clock = 0;
    return sb_parcel_start(&in->group, &in->source.header, first, in->table.layout.steps, err);
}

static bool pass_on_group(text_source *in, sb_parcel *parcel, sb_error *err) {
    if (in->group.flags.count && !sb_flags_tidy(&in->group.flags, err))
        return false;
    sb_block block = sb_parcel_block(&in->group);
    return sb_parcel_append(parcel, &in->source.header, &block, err) &&
           start_group(in, sb_block_end(&block), err);
}

// Returns what comes after the steps that it has put in the parcel.
static sb_event gather(text_source *in, sb_parcel *parcel, sb_error *err) {
    size_t wanted = sb_usual_steps(&in->source.header);
    cycle now = {0};
    while (!parcel->count || (parcel->count < wanted && !sb_text_table_would_wait(&in->table))) {
        sb_cell_event event = read_cycle(in, &now, err);
        if (event != SB_CELL)
            return event == SB_CELL_END ? SB_GOT_END : SB_GOT_ERROR;
        if (!(accept_cycle(in, &now, err) || sb_text_table_within(&in->table, err)) ||
            (in->clock == in->table.layout.clocks && !pass_on_group(in, parcel, err)))
            return SB_GOT_ERROR;
    }
    return SB_GOT_BLOCK;
}

static void report_skipped(const text_source *in) {
    const sb_log *log = in->import.log;
    if (in->invalid)
        (in->clocks ? sb_explain : sb_note)(log, "passed over %lld invalid cycles, and kept %lld",
                                            (long long)in->invalid, (long long)in->clocks);
    if (in->before_sop)
        sb_note(log, "passed over %lld valid cycles before the first sop",
                (long long)in->before_sop);
}

static sb_event read_text(sb_source *source, sb_parcel *parcel, sb_error *err) {
    text_source *in = (text_source *)source;
    if (!in->opened) {
        in->opened = sb_text_table_open(&in->table, &in->import, in->form, &source->header, err) &&
                     start_group(in, in->table.first, err);
        return in->opened ? SB_GOT_HEADER : SB_GOT_ERROR;
    }
    if (in->last == SB_GOT_BLOCK) {
        sb_parcel_clear(parcel);
        in->last = gather(in, parcel, &in->error);
        if (parcel->count)
            return SB_GOT_BLOCK;
    }
    if (in->last == SB_GOT_ERROR)
        *err = in->error;
    else
        report_skipped(in);
    return in->last;
}

sb_source *sb_open_text_source(const sb_import *import, sb_error *err) {
    text_source *in = sb_alloc(import->pool, 1, sizeof *in, err);
    if (!in)
        return NULL;
    *in = (text_source){.source = {.read = read_text, .input = import->input},
                        .import = *import,
                        .form = sb_form_of_format(import->format),
                        .last = SB_GOT_BLOCK};
    bool ok = sb_settle_layout_options(&in->import.memory, in->form, err) &&
              sb_own_parcel(import->pool, &in->group, err);
    return ok ? &in->source : NULL;
}
