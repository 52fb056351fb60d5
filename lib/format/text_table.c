#include "format/text_table.h"

#include "stream/band.h"
#include "stream/reader.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { LONGEST_FIRST_ROW = 1 << 17 }; // the shape of a longer one must come from the options

typedef struct {
    sb_cell_event event;
    int64_t line;
    sb_cell cell;
} item;

static size_t items_ahead(const sb_text_table *table) {
    return table->ahead.size / sizeof(item) - table->taken;
}

static const item *last_item(const sb_text_table *table) {
    return (const item *)((char *)table->ahead.data + table->ahead.size) - 1;
}

// Reads one more item for later. It is valid until the next call; NULL on error.
static const item *read_ahead(sb_text_table *table, sb_error *err) {
    item next = {0};
    next.event = table->reader->next(table->reader, &next.cell, err);
    next.line = table->text->line;
    if (next.event == SB_CELL_ERROR || !sb_buffer_append(&table->ahead, &next, sizeof next, err))
        return NULL;
    return last_item(table);
}

static sb_cell_event take(sb_text_table *table, sb_cell *cell, sb_error *err) {
    if (!items_ahead(table)) {
        sb_cell_event event = table->reader->next(table->reader, cell, err);
        table->line = event == SB_CELL_END ? table->line : table->text->line;
        return event;
    }
    const item *next = (const item *)table->ahead.data + table->taken++;
    table->line = next->event == SB_CELL_END ? table->line : next->line;
    *cell = next->cell;
    if (!items_ahead(table))
        table->ahead.size = table->taken = 0;
    return next->event;
}

bool sb_text_table_within(const sb_text_table *table, sb_error *err) {
    return sb_within(err, "%s, line %lld", table->text->input->name, (long long)table->line);
}

static bool wrong_row_length(const sb_text_table *table, size_t length, sb_error *err) {
    if (table->rows > 1)
        (void)sb_fail(err,
                      "this row has a length of %zu, and those before it of %zu; make them all "
                      "alike, with decimal points rather than commas",
                      length, table->clock_cells);
    else
        (void)sb_fail(err,
                      "a row of %zu numbers does not fit a layout of %zu; check --inputs, "
                      "--channels, --complex, --lanes and --columns",
                      length, table->clock_cells);
    return sb_text_table_within(table, err);
}

// Each row is a clock, unless the whole file is one row.
static bool end_row(sb_text_table *table, sb_error *err) {
    size_t length = table->in_row;
    table->in_row = 0;
    table->rows++;
    if (!table->has_rows || length == table->clock_cells)
        return true;
    if (table->rows > 1 || length % table->clock_cells)
        return wrong_row_length(table, length, err);
    const item *next = items_ahead(table) ? (const item *)table->ahead.data + table->taken
                                          : read_ahead(table, err);
    return next && (next->event == SB_CELL_END || wrong_row_length(table, length, err));
}

sb_cell_event sb_text_table_next(sb_text_table *table, sb_cell *cell, sb_error *err) {
    sb_cell_event event;
    while ((event = take(table, cell, err)) == SB_CELL_ROW_END)
        if (!end_row(table, err))
            return SB_CELL_ERROR;
    table->in_row++;
    return event;
}

bool sb_text_table_end_clock(sb_text_table *table, sb_error *err) {
    if (!table->has_rows || !table->rows)
        return true;
    sb_cell extra;
    sb_cell_event event;
    while ((event = take(table, &extra, err)) == SB_CELL)
        table->in_row++;
    return event != SB_CELL_ERROR && end_row(table, err);
}

bool sb_text_table_would_wait(sb_text_table *table) {
    size_t ahead = items_ahead(table);
    return (!ahead || (ahead == 1 && last_item(table)->event == SB_CELL_ROW_END)) &&
           sb_text_would_wait(table->text);
}

// Makes the rows fit by the count of inputs, or else of channels, whichever was not given.
static void fit_shape(const sb_import *import, size_t samples, sb_header *header) {
    size_t lanes = (size_t)import->memory->lanes;
    size_t known = header->inputs * header->channels * SB_MAX(lanes, 1);
    if (!samples || samples % known || (lanes && header->channels > 1))
        return;
    if (!import->inputs)
        header->inputs = samples / known;
    else if (!import->channels && !lanes)
        header->channels = samples / known;
}

static size_t strobe_count(const sb_columns *columns) {
    return (size_t)columns->count - sb_has_column(columns, SB_COLUMN_DATA);
}

static bool has_number(const char *title) {
    for (const char *c = title; *c; c++)
        if (isdigit((unsigned char)*c) && (c == title || !isalnum((unsigned char)c[-1])))
            return true;
    return false;
}

static bool learn_from_first_row(sb_text_table *table, const sb_import *import, sb_text_form form,
                                 sb_header *header, sb_error *err) {
    const item *next;
    size_t cells = 0, strobes = strobe_count(&import->memory->columns);
    for (; (next = read_ahead(table, err)) && next->event == SB_CELL; cells++) {
        table->spelled_complex |= next->cell.is_complex;
        if (cells == LONGEST_FIRST_ROW)
            break;
    }
    if (!next)
        return false;
    const sb_cell_reader *reader = table->reader;
    if (!cells && reader->titles > (form == SB_FORM_CSV))
        return sb_fail(err, "%s has no samples: '%s' is not a number", import->input->name,
                       reader->title.text);
    if (reader->titles)
        (has_number(reader->title.text) ? sb_note : sb_explain)(
            import->log, "skipped the title '%s'", reader->title.text);
    size_t parts = header->is_complex && !table->spelled_complex ? 2 : 1;
    header->is_complex |= table->spelled_complex;
    if (!table->has_rows || next->event != SB_CELL_ROW_END || cells < strobes ||
        (cells - strobes) % parts)
        return true;

    sb_header as_table = *header;
    fit_shape(import, (cells - strobes) / parts, &as_table);
    bool in_doubt = as_table.inputs * as_table.channels != header->inputs * header->channels &&
                    !strobes && !import->memory->lanes && !strpbrk(reader->title.text, ",;\t");
    if (in_doubt && !(next = read_ahead(table, err)))
        return false;
    if (next->event != SB_CELL_END)
        *header = as_table;
    return true;
}

static bool learn_from_first_word(sb_text_table *table, const sb_import *import, sb_text_form form,
                                  int *bits, sb_error *err) {
    const item *first = read_ahead(table, err);
    if (!first)
        return false;
    *bits = first->cell.re.pattern_bits;
    if (!*bits)
        return sb_refuse(err, "%s does not show the width of its words; add --bits",
                         import->input->name);
    if (form != SB_FORM_MIF)
        sb_note(import->log, "taking the words as %d bits wide; add --bits if they are not", *bits);
    return true;
}

static bool finish_header(sb_text_table *table, const sb_import *import, int bits,
                          sb_header *header, sb_error *err) {
    if (!import->memory->like) {
        if (bits)
            sb_header_set_integer(header, bits, ldexp(1, 1 - bits));
        if (!sb_set_bands(header, sb_usual_band(header, sb_whole(0), SB_UPPER),
                          sb_band_width(header), import->pool, err))
            return false;
    }
    sb_clock_layout *layout = &table->layout;
    if (!sb_header_check(header, err) ||
        !sb_clock_layout_make(layout, import->memory, header, import->pool, err))
        return false;
    table->clock_cells = strobe_count(&layout->columns) +
                         layout->samples * (table->spelled_complex ? 1 : layout->parts);
    // Export pads back to the start of a clock, and import passes over what comes before a sop.
    table->first -= sb_mod(table->first, (int64_t)layout->steps);
    if (sb_has_column(&layout->columns, SB_COLUMN_SOP) && import->memory->block)
        table->first += sb_mod(-table->first, import->memory->block);
    sb_explain_layout(layout, import->log);
    return true;
}

// Takes the header and the first index of the stream that --like names, as if its type and shape
// had been given as options.
static bool copy_model(sb_text_table *table, sb_import *import, sb_header *header, sb_error *err) {
    sb_pool pool = {0};
    sb_parcel parcel = {0};
    sb_input *input = sb_input_open(&pool, import->memory->like, err);
    sb_source *model = input ? sb_reader_open(&pool, input, false, NULL, err) : NULL;
    bool ok = model && model->read(model, &parcel, err) == SB_GOT_HEADER &&
              sb_header_clone(header, &model->header, import->pool, err);
    sb_event event = SB_GOT_BLOCK;
    while (ok && event == SB_GOT_BLOCK && !parcel.count)
        ok = (event = model->read(model, &parcel, err)) != SB_GOT_ERROR;
    table->first = parcel.count ? parcel.first : 0;
    sb_parcel_free(&parcel);
    sb_pool_free(&pool);
    header->has_blank = false;
    import->bits = header->bits;
    import->inputs = (int64_t)header->inputs;
    import->channels = (int64_t)header->channels;
    if (ok && table->holds_words && !header->bits)
        ok = sb_fail(err, "the stream is float, and memory words are integers; name one of those");
    return ok || sb_within(err, "--like");
}

static bool open_words(sb_text_table *table, const sb_import *import, sb_text_form form,
                       sb_header *header, sb_error *err) {
    int bits = (int)import->bits;
    if (!import->memory->pack)
        return (table->reader =
                    sb_open_words(import->pool, table->text, form, (sb_fields){0}, err)) &&
               (bits || learn_from_first_word(table, import, form, &bits, err)) &&
               finish_header(table, import, bits, header, err);
    if (!bits)
        return sb_refuse(err, "--pack needs the width of a number; add --bits");
    return finish_header(table, import, bits, header, err) &&
           (table->reader =
                sb_open_words(import->pool, table->text, form, table->layout.fields, err));
}

static bool open_rows(sb_text_table *table, const sb_import *import, sb_text_form form,
                      sb_header *header, sb_error *err) {
    const sb_memory_options *options = import->memory;
    sb_row_hints hints = {
        .decimal_comma = options->decimal_comma,
        .has_columns =
            import->bits || sb_step_numbers(header) > 1 || options->lanes || options->columns.count,
        .has_unknowns = sb_has_column(&options->columns, SB_COLUMN_VALID),
        .comma_fix = "add --decimal-comma if so; for two columns, --inputs 2 or --complex"};
    return (table->reader = sb_open_rows(import->pool, table->text, hints, err)) &&
           learn_from_first_row(table, import, form, header, err) &&
           finish_header(table, import, (int)import->bits, header, err);
}

bool sb_text_table_open(sb_text_table *table, const sb_import *given, sb_text_form form,
                        sb_header *header, sb_error *err) {
    sb_import import = *given;
    *header = sb_header_make((size_t)SB_MAX(import.inputs, 1), (size_t)SB_MAX(import.channels, 1),
                             import.is_complex, sb_whole(1));
    *table =
        (sb_text_table){.has_rows = form <= SB_FORM_CSV, .holds_words = sb_form_holds_words(form)};
    return (!import.memory->like || copy_model(table, &import, header, err)) &&
           sb_own_buffer(import.pool, &table->ahead, err) &&
           (table->text = sb_text_open(import.pool, import.input, err)) &&
           (table->holds_words ? open_words : open_rows)(table, &import, form, header, err);
}
