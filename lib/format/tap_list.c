#include "format/tap_list.h"

#include "base/limits.h"
#include "format/cell.h"
#include "format/npy.h"
#include "format/npy_header.h"
#include "format/text_formats.h"

#include <math.h>
#include <string.h>

enum { SNIFF_CHARACTERS = 1 << 14 };

static sb_cell_reader *open_cells(sb_pool *pool, sb_input *input, const char *path, sb_error *err) {
    sb_text_input *text = sb_text_open(pool, input, err);
    if (!text || !sb_text_look(text, SNIFF_CHARACTERS, err))
        return NULL;
    sb_text_form form = sb_form_of_content(text->at);
    if (form == SB_FORM_TEXT)
        form = sb_form_of_path(path);
    if (sb_form_holds_words(form))
        return sb_open_words(pool, text, form, (sb_fields){0}, err);
    sb_row_hints hints = {.comma_fix = "write the taps with points, in one column or one row"};
    return sb_open_rows(pool, text, hints, err);
}

static bool add_tap(sb_tap_list *list, const sb_cell *cell, sb_error *err) {
    sb_numeral tap = cell->re;
    if (tap.is_unknown || !isfinite(tap.value))
        return sb_fail(err, "a tap is unknown or infinite; give a number");
    if (cell->is_complex && cell->im.value != 0)
        return sb_fail(err, "a tap is complex; give real taps, and move the band with tune");
    if (tap.pattern_bits > 53)
        return sb_fail(err, "a word has %d bits; taps may have up to 53", tap.pattern_bits);
    if (sb_tap_count(list) == SB_MAX_TAPS)
        return sb_fail(err, "there are more than %d taps; give a shorter filter", SB_MAX_TAPS);
    list->bits = SB_MAX(list->bits, tap.pattern_bits);
    list->has_fractions |= !tap.is_whole;
    return sb_buffer_append(&list->values, &tap.value, sizeof tap.value, err);
}

static bool read_cells(sb_cell_reader *reader, sb_tap_list *list, sb_error *err) {
    size_t before = sb_tap_count(list), rows = 0;
    sb_cell cell;
    for (sb_cell_event event; (event = reader->next(reader, &cell, err)) != SB_CELL_END;) {
        if (event == SB_CELL_ERROR)
            return false;
        if (event == SB_CELL && !add_tap(list, &cell, err))
            return sb_text_within(reader->text, err);
        rows += event == SB_CELL_ROW_END;
        if (event == SB_CELL_ROW_END && rows > 1 && sb_tap_count(list) - before > rows)
            return sb_text_fail(reader->text, err,
                                "the numbers have several rows and several columns; give one of "
                                "either, with decimal points rather than commas");
    }
    if (sb_tap_count(list) > before)
        return true;
    if (reader->titles)
        return sb_fail(err, "%s has no numbers: '%s' is not a number", reader->text->input->name,
                       reader->title.text);
    return sb_fail(err, "%s has no numbers; give one a line", reader->text->input->name);
}

static bool count_npy_taps(const sb_npy_header *npy, int64_t *count, sb_error *err) {
    *count = 1;
    for (size_t axis = 0; axis < npy->axes; axis++) {
        if (*count > 1 && npy->shape[axis] > 1)
            return sb_fail(err, "the array has several rows and several columns; flatten it");
        *count *= npy->shape[axis];
    }
    if (*count < 1 || *count > SB_MAX_TAPS)
        return sb_fail(err, "the array has %lld numbers; give 1 to %d", (long long)*count,
                       SB_MAX_TAPS);
    return !npy->is_incomplete || sb_fail(err, "a failed pipeline left this array; make it again");
}

static bool read_npy(sb_pool *pool, sb_input *input, sb_tap_list *list, sb_error *err) {
    sb_npy_header npy;
    int64_t count;
    if (!sb_read_npy_header(pool, input, &npy, err) || !count_npy_taps(&npy, &count, err))
        return false;
    size_t part_bytes = (size_t)npy.encoding.width / 8, size = part_bytes << npy.is_complex, got;
    for (int64_t i = 0; i < count; i++) {
        uint8_t bytes[2 * sizeof(double)] = {0};
        if (!sb_input_read(input, bytes, size, &got, err))
            return false;
        if (got < size)
            return sb_fail(err, "it ends after %lld of %lld numbers; save it again", (long long)i,
                           (long long)count);
        sb_cell cell = {.re.value = sb_stored_number(&npy.encoding, bytes),
                        .im.value = sb_stored_number(&npy.encoding, bytes + part_bytes),
                        .is_complex = npy.is_complex};
        if (!add_tap(list, &cell, err))
            return sb_within(err, "index %lld", (long long)i);
    }
    return true;
}

static bool read_input(sb_pool *pool, const char *path, sb_tap_list *list, sb_error *err) {
    size_t got;
    sb_input *input = sb_input_open(pool, path, err);
    const uint8_t *start = input ? sb_input_peek(input, strlen(SB_NPY_MAGIC), &got, err) : NULL;
    if (!start)
        return false;
    if (sb_starts_with(start, got, SB_NPY_MAGIC))
        return read_npy(pool, input, list, err) || sb_within(err, "%s", input->name);
    sb_cell_reader *reader = open_cells(pool, input, path, err);
    return reader && read_cells(reader, list, err);
}

bool sb_read_tap_list(const char *path, sb_tap_list *list, sb_error *err) {
    sb_pool pool = {0};
    bool ok = read_input(&pool, path, list, err);
    sb_pool_free(&pool);
    return ok;
}
