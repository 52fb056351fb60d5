#include "format/clock_layout.h"

#include <string.h>

const char *const sb_column_names[] = {"data", "valid", "sop",  "eop", "flag",
                                       "mark", "index", "time", NULL};

bool sb_has_column(const sb_columns *columns, sb_column column) {
    for (int i = 0; i < columns->count; i++)
        if (columns->items[i] == column)
            return true;
    return false;
}

static bool marks_blocks(const sb_columns *columns) {
    return sb_has_column(columns, SB_COLUMN_SOP) || sb_has_column(columns, SB_COLUMN_EOP);
}

bool sb_settle_layout_options(const sb_memory_options **given, sb_text_form form, sb_error *err) {
    static const sb_memory_options defaults;
    const sb_memory_options *options = *given = *given ? *given : &defaults;
    const sb_columns *columns = &options->columns;
    const char *name = sb_text_form_names[form];
    if (options->pack && !sb_form_holds_words(form))
        return sb_refuse(err, "%s has no words for --pack to fill; use hex, mif, coe or ihex",
                         name);
    if (options->decimal_comma && form > SB_FORM_CSV)
        return sb_refuse(err, "%s has no decimal commas; leave out --decimal-comma", name);
    if (form > SB_FORM_CSV &&
        (sb_has_column(columns, SB_COLUMN_INDEX) || sb_has_column(columns, SB_COLUMN_TIME)))
        return sb_refuse(err, "%s cannot hold an index or time column; use text or csv", name);
    if (options->lane_order && !options->lanes)
        return sb_refuse(err, "--lane-order has no lanes to order; add --lanes");
    if (options->block && !marks_blocks(columns))
        return sb_refuse(err, "--block only places sop and eop; add one to --columns");
    if (sb_has_value(options->invalid) && !sb_has_column(columns, SB_COLUMN_VALID))
        return sb_refuse(err, "nothing would tell the invalid cycles apart; add --columns valid");
    if (sb_has_value(options->seed) && !sb_has_value(options->invalid))
        return sb_refuse(err, "--seed only scatters invalid cycles; add --invalid");
    return true;
}

static bool set_block(sb_clock_layout *layout, const sb_memory_options *options, sb_error *err) {
    int64_t steps = (int64_t)layout->steps, block = options->block ? options->block : steps;
    if (!options->block && layout->channels == 1 && marks_blocks(&options->columns))
        return sb_refuse(err, "sop and eop need the length of a block; add --block STEPS");
    if (block % steps)
        return sb_refuse(err,
                         "a block of %lld steps does not fill whole clocks; give a multiple "
                         "of --lanes",
                         (long long)block);
    layout->block_clocks = block / steps * (int64_t)layout->clocks;
    return true;
}

static bool set_fields(sb_clock_layout *layout, int bits, sb_pool *pool, sb_error *err) {
    size_t numbers = layout->samples * layout->parts, strobes = (size_t)layout->columns.count - 1;
    size_t width = numbers * (size_t)bits + strobes;
    if (width > SB_MAX_WORD_BITS)
        return sb_refuse(err,
                         "a packed word would have %zu bits, and the limit is %d; give fewer "
                         "--lanes",
                         width, SB_MAX_WORD_BITS);
    uint8_t *fields = sb_alloc(pool, numbers + strobes, 1, err);
    if (!fields)
        return false;
    size_t before = 0;
    while (layout->columns.items[before] != SB_COLUMN_DATA)
        before++;
    memset(fields, 1, numbers + strobes);
    memset(fields + before, bits, numbers);
    layout->fields = (sb_fields){fields, numbers + strobes};
    return true;
}

bool sb_clock_layout_make(sb_clock_layout *layout, const sb_memory_options *options,
                          const sb_header *header, sb_pool *pool, sb_error *err) {
    size_t lanes = (size_t)options->lanes, step = header->inputs * header->channels;
    bool is_bit_reversed = header->spectrum.size && header->spectrum.order == SB_BITREV;
    *layout = (sb_clock_layout){.steps = 1,
                                .clocks = 1,
                                .samples = step,
                                .parts = header->is_complex ? 2 : 1,
                                .columns = options->columns,
                                .inputs = header->inputs,
                                .channels = header->channels,
                                .contiguous =
                                    options->lane_order == SB_LANES_FIRMWARE && !is_bit_reversed};
    if (!sb_has_column(&layout->columns, SB_COLUMN_DATA))
        layout->columns.items[layout->columns.count++] = SB_COLUMN_DATA;
    if (lanes && header->channels == 1) {
        layout->steps = lanes;
        layout->samples = lanes * step;
    } else if (lanes) {
        if (header->channels % lanes)
            return sb_refuse(err,
                             "%zu lanes cannot share %zu channels; give --lanes a divisor of it",
                             lanes, header->channels);
        layout->clocks = step / lanes;
        layout->samples = lanes;
    }
    return set_block(layout, options, err) &&
           (!options->pack || set_fields(layout, header->bits, pool, err));
}

size_t sb_sample_in_slot(const sb_clock_layout *layout, size_t clock, size_t slot) {
    if (layout->clocks == 1)
        return slot;
    size_t input = clock % layout->inputs, turn = clock / layout->inputs, lanes = layout->samples;
    size_t channel =
        layout->contiguous ? slot * (layout->channels / lanes) + turn : turn * lanes + slot;
    return input * layout->channels + channel;
}

void sb_explain_layout(const sb_clock_layout *layout, const sb_log *log) {
    sb_text names = {""};
    for (int i = 0; i < layout->columns.count; i++)
        names = sb_format("%s%s%s", names.text, i ? ", " : "",
                          sb_column_names[layout->columns.items[i]]);
    sb_explain(log, "each clock holds %s; the data are %zu x %s", names.text, layout->samples,
               layout->parts == 2 ? "(re, im)" : "real");
    if (layout->clocks > 1)
        sb_explain(log, "a spectrum takes %zu clocks, the inputs taking turns; lane r has %s",
                   layout->clocks,
                   layout->contiguous ? "the r-th piece of the band" : "channels r, r + P, ...");
    else if (layout->steps > 1)
        sb_explain(log, "lane r has steps r, r + %zu, ...", layout->steps);
}
