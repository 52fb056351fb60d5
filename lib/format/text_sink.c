#include "format/text_formats.h"

#include "format/encoder.h"
#include "format/table_writer.h"
#include "stream/values.h"

#include <string.h>
#include <xxhash.h>

typedef struct {
    sb_sink sink;
    sb_export export;
    sb_text_form form;
    sb_header stream, header; // before and after --bits
    sb_encoder encoder;
    sb_clock_layout layout;
    sb_table_writer *table;

    // The group being gathered: codes or else values, and the reasons of each sample's flags.
    int64_t *codes;
    double *values;
    uint8_t *reasons;
    int64_t index; // of the next step
    bool started;
    sb_buffer block_reasons;
    sb_buffer marks; // the steps that they fall on
    size_t marks_done;

    int64_t cycles, padding;
} text_sink;

static bool is_invalid_cycle(const text_sink *out) {
    sb_ratio share = out->export.memory->invalid, seed = out->export.memory->seed;
    if (!sb_has_value(share))
        return false;
    if (!sb_has_value(seed))
        return (out->cycles + 1) * share.num / share.den > out->cycles * share.num / share.den;
    uint64_t random = XXH3_64bits_withSeed(&out->cycles, sizeof out->cycles, (uint64_t)seed.num);
    return random * share.den >> 64 < share.num;
}

static void put_data(text_sink *out, size_t clock, bool valid) {
    const sb_clock_layout *layout = &out->layout;
    for (size_t slot = 0; slot < layout->samples; slot++) {
        size_t first = sb_sample_in_slot(layout, clock, slot) * layout->parts;
        for (size_t n = first; n < first + layout->parts; n++)
            if (!valid || out->codes)
                sb_table_put_code(out->table, valid ? out->codes[n] : 0);
            else
                sb_table_put_value(out->table, out->values[n], !out->header.bits);
    }
}

// `strobes` has a value for each kind of column that is an integer.
static bool put_cycle(text_sink *out, size_t clock, const int64_t *strobes, sb_error *err) {
    for (int i = 0; i < out->layout.columns.count; i++) {
        sb_column column = out->layout.columns.items[i];
        if (column == SB_COLUMN_DATA) {
            put_data(out, clock, strobes[SB_COLUMN_VALID]);
        } else if (column == SB_COLUMN_TIME) {
            sb_ratio time = sb_time_at(&out->header, sb_whole(strobes[SB_COLUMN_INDEX]));
            sb_table_put_value(out->table, sb_to_double(time), false);
        } else {
            sb_table_put_code(out->table, strobes[column]);
        }
    }
    out->cycles++;
    return sb_table_end_row(out->table, err);
}

// Whether a mark falls on a step before out->index.
static bool take_marks(text_sink *out) {
    const int64_t *steps = out->marks.data;
    size_t count = out->marks.size / sizeof *steps, before = out->marks_done;
    while (out->marks_done < count && steps[out->marks_done] < out->index)
        out->marks_done++;
    bool any = out->marks_done > before;
    if (out->marks_done == count)
        out->marks.size = out->marks_done = 0;
    return any;
}

static bool put_group(text_sink *out, sb_error *err) {
    const sb_clock_layout *layout = &out->layout;
    int64_t first = out->index - (int64_t)layout->steps;
    int64_t in_block = sb_mod((sb_wide)(first / (int64_t)layout->steps) * (sb_wide)layout->clocks,
                              layout->block_clocks);
    for (size_t clock = 0; clock < layout->clocks; clock++, in_block++) {
        int64_t strobes[SB_COLUMN_KINDS] = {[SB_COLUMN_INDEX] = first};
        while (is_invalid_cycle(out))
            if (!put_cycle(out, clock, strobes, err))
                return false;
        strobes[SB_COLUMN_VALID] = 1;
        strobes[SB_COLUMN_SOP] = in_block == 0;
        strobes[SB_COLUMN_EOP] = in_block == layout->block_clocks - 1;
        strobes[SB_COLUMN_MARK] = take_marks(out);
        for (size_t slot = 0; out->reasons && slot < layout->samples; slot++)
            strobes[SB_COLUMN_FLAG] |= out->reasons[sb_sample_in_slot(layout, clock, slot)] != 0;
        if (!put_cycle(out, clock, strobes, err))
            return false;
    }
    return true;
}

// With no samples, the step is flagged zeros.
static bool add_step(text_sink *out, const void *samples, const uint8_t *reasons, sb_error *err) {
    size_t numbers = sb_step_numbers(&out->header), lanes = numbers / out->layout.parts;
    size_t step = (size_t)sb_mod(out->index++, (int64_t)out->layout.steps), at = step * numbers;
    if (!samples)
        memset(out->codes ? (void *)(out->codes + at) : out->values + at, 0, numbers * 8);
    else if (out->codes)
        sb_load_codes(&out->header, samples, numbers, out->codes + at);
    else
        sb_to_doubles(&out->header, samples, numbers, out->values + at);
    for (size_t i = 0; out->reasons && i < lanes; i++)
        out->reasons[step * lanes + i] = reasons ? reasons[i] : SB_FLAG_FILL;
    out->padding += !samples;
    return step + 1 < out->layout.steps || put_group(out, err);
}

static bool write_block(sb_sink *sink, const sb_block *block, sb_error *err) {
    text_sink *out = (text_sink *)sink;
    for (size_t i = 0; i < block->mark_count; i++) {
        int64_t step = (int64_t)sb_ceil(block->marks[i].position);
        if (!sb_buffer_append(&out->marks, &step, sizeof step, err))
            return false;
    }
    size_t lanes = out->header.inputs * out->header.channels;
    if (out->reasons) {
        if (!sb_buffer_reserve(&out->block_reasons, block->count, lanes, err))
            return false;
        sb_block_mask(&out->header, block, out->block_reasons.data);
    }
    if (!out->started)
        out->index = block->first - sb_mod(block->first, (int64_t)out->layout.steps);
    out->started = true;
    const char *samples = block->samples;
    size_t numbers = block->count * sb_step_numbers(&out->header);
    bool ok = !out->export.bits ||
              (samples = sb_encode(&out->encoder, &out->stream, samples, numbers, err));
    while (ok && out->index < block->first)
        ok = add_step(out, NULL, NULL, err);
    for (size_t i = 0; ok && i < block->count; i++)
        ok = add_step(out, samples + i * sb_step_bytes(&out->header),
                      out->reasons ? (uint8_t *)out->block_reasons.data + i * lanes : NULL, err);
    return ok;
}

static bool allocate_group(text_sink *out, bool wants_codes, sb_error *err) {
    sb_pool *pool = out->export.pool;
    size_t samples = out->layout.samples * out->layout.clocks;
    void *numbers = sb_alloc(pool, samples * out->layout.parts, 8, err);
    out->codes = wants_codes ? numbers : NULL;
    out->values = wants_codes ? NULL : numbers;
    return numbers && (!sb_has_column(&out->layout.columns, SB_COLUMN_FLAG) ||
                       (out->reasons = sb_alloc(pool, samples, 1, err)));
}

static bool choose_type(text_sink *out, const sb_header *stream, sb_error *err) {
    int bits = (int)out->export.bits;
    out->stream = out->header = *stream;
    if (bits) {
        out->encoder.encoding = sb_fractions(SB_SIGNED, sb_container_bits(bits));
        if (!sb_narrow_encoding(&out->encoder.encoding, bits, err))
            return false;
        sb_header_set_encoding(&out->header, &out->encoder.encoding);
    }
    return out->header.bits || !sb_form_holds_words(out->form) ||
           sb_fail(err, "%s holds integers, and the stream is float; add --bits, or use requant",
                   sb_text_form_names[out->form]);
}

static bool begin(sb_sink *sink, const sb_header *stream, sb_error *err) {
    text_sink *out = (text_sink *)sink;
    const sb_export *export = &out->export;
    const sb_header *header = &out->header;
    if (!choose_type(out, stream, err) ||
        !sb_clock_layout_make(&out->layout, export->memory, header, export->pool, err))
        return false;
    if (export->memory->lane_order == SB_LANES_FIRMWARE && !out->layout.contiguous)
        sb_note(export->log, "the firmware deals out a bit-reversed spectrum in the paper's order; "
                             "read it back with --like, or with --lane-order paper");
    sb_explain_layout(&out->layout, export->log);
    bool wants_codes = export->codes || export->bits || (header->bits && out->form >= SB_FORM_C);
    sb_table_style style = {
        .form = out->form, .bits = wants_codes ? header->bits : 0, .fields = out->layout.fields};
    return allocate_group(out, wants_codes, err) &&
           (out->table = sb_table_open(export->pool, export->output, style, err)) &&
           (out->form != SB_FORM_CSV || sb_write_csv_titles(export, header, &out->layout, err));
}

static bool flush(sb_sink *sink, sb_error *err) {
    return sb_output_flush(((text_sink *)sink)->export.output, err);
}

static bool end(sb_sink *sink, bool complete, sb_error *err) {
    text_sink *out = (text_sink *)sink;
    if (!out->table)
        return true;
    while (sb_mod(out->index, (int64_t)out->layout.steps))
        if (!add_step(out, NULL, NULL, err))
            return false;
    if (out->padding)
        sb_note(out->export.log, "added %lld steps of zeros to fill the first and last clocks",
                (long long)out->padding);
    sb_encoder_report(&out->encoder, out->export.log);
    return sb_table_finish(out->table, complete, err);
}

sb_sink *sb_open_text_sink(const sb_export *export, sb_error *err) {
    sb_pool *pool = export->pool;
    text_sink *out = sb_alloc(pool, 1, sizeof *out, err);
    if (!out)
        return NULL;
    *out = (text_sink){.sink = {begin, write_block, flush, end},
                       .export = *export,
                       .form = sb_form_of_format(export->format)};
    bool ok = sb_settle_layout_options(&out->export.memory, out->form, err) &&
              sb_own_buffer(pool, &out->marks, err) && sb_own_encoder(pool, &out->encoder, err) &&
              sb_own_buffer(pool, &out->block_reasons, err);
    return ok ? &out->sink : NULL;
}
