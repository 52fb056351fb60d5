#include "format/dada.h"

#include "base/limits.h"
#include "base/utc.h"
#include "format/array_source.h"
#include "format/axes.h"
#include "format/keywords.h"
#include "format/labels.h"
#include "format/target.h"
#include "stream/band.h"

#include <string.h>

typedef struct {
    sb_array_source array;
    sb_keywords keywords;
    sb_buffer text;
    sb_pool pool; // of the latest header
} dada_source;

bool sb_looks_like_dada(const uint8_t *bytes, size_t size) {
    static const char *const keys[] = {"HDR_SIZE", "HDR_VERSION"};
    size = strnlen((const char *)bytes, size);
    for (size_t i = 0; i < SB_COUNT(keys); i++) {
        const uint8_t *at = memmem(bytes, size, keys[i], strlen(keys[i]));
        if (at && (at == bytes || at[-1] == '\n'))
            return true;
    }
    return false;
}

static bool parse_lines(dada_source *self, const void *bytes, size_t size, sb_error *err) {
    self->text.size = 0;
    sb_keywords_clear(&self->keywords);
    int length = (int)strnlen(bytes, size);
    if (!sb_buffer_printf(&self->text, err, "%.*s", length, (const char *)bytes))
        return false;
    for (const char *line = self->text.data; *line; line += strcspn(line, "\n")) {
        line += strspn(line, " \t\r\n");
        size_t name = strcspn(line, " \t\n#");
        sb_keywords_add(&self->keywords, line, name, line + name, strcspn(line + name, "\n#"));
    }
    return true;
}

static bool read_keywords(dada_source *self, sb_error *err) {
    sb_input *input = self->array.source.input;
    size_t got;
    const uint8_t *bytes = sb_input_peek(input, SB_DADA_HEAD_BYTES, &got, err);
    if (!bytes || !parse_lines(self, bytes, got, err))
        return false;
    int64_t size = sb_keyword_integer(&self->keywords, "HDR_SIZE", 64, SB_MAX_HEADER_BYTES,
                                      SB_DADA_HEAD_BYTES);
    bytes = sb_input_peek(input, (size_t)size, &got, err);
    return bytes && parse_lines(self, bytes, got, err) && sb_skip_head(input, size, err);
}

static bool read_layout(dada_source *self, sb_header *header, sb_error *err) {
    sb_keywords *keywords = &self->keywords;
    int64_t bits = sb_keyword_integer(keywords, "NBIT", -32, 64, SB_REQUIRED);
    bool is_complex = sb_keyword_integer(keywords, "NDIM", 1, 2, 1) == 2;
    size_t inputs = (size_t)sb_keyword_integer(keywords, "NPOL", 1, SB_MAX_INPUTS, 1);
    size_t channels = (size_t)sb_keyword_integer(keywords, "NCHAN", 1, SB_MAX_CHANNELS, 1);
    if (!sb_keywords_check(keywords, err))
        return false;
    if (bits != 8 && bits != 16 && bits != 32 && bits != -32)
        return sb_fail(err,
                       "NBIT %d is coded differently by each instrument; convert it to 8, 16 or 32",
                       (int)bits);
    self->array.encoding = bits % 32 ? sb_whole_numbers(SB_SIGNED, (int)bits) : SB_FLOAT32;
    *header = sb_header_make(inputs, channels, is_complex, sb_whole(1));
    sb_header_set_encoding(header, &self->array.encoding);
    const char *state = sb_keyword_text(keywords, "STATE");
    header->detected = state ? strcasestr("Intensity PPQQ Coherence Stokes", state) != NULL
                             : inputs == 4 && !is_complex;

    const char *order = sb_keyword_text(keywords, "ORDER");
    self->array.tiling = (sb_tiling){0};
    if (sb_keyword_is(keywords, "INSTRUMENT", "MKBF")) // MeerKAT's heaps
        self->array.tiling = (sb_tiling){256, .step = 1, .input = 256 * channels, .channel = 256};
    else if (sb_keyword_is(keywords, "ORDER", "TFP"))
        self->array.tiling = (sb_tiling){1, .input = 1, .channel = inputs};
    else if (order && *order != 'T' && inputs * channels > 1)
        return sb_fail(err, "ORDER %.20s does not start with time; convert the file to TPF or TFP",
                       order);
    return true;
}

static bool read_band(dada_source *self, sb_header *header, sb_error *err) {
    sb_keywords *keywords = &self->keywords;
    sb_ratio none = {0, 0}, mega = sb_whole(SB_MEGA);
    sb_ratio rate =
        sb_div(sb_whole(1), sb_keyword_real(keywords, "TSAMP", sb_fraction(1, SB_MEGA), none));
    sb_ratio width = sb_keyword_real(keywords, "BW", mega, sb_whole(0));
    sb_ratio centre = sb_keyword_real(keywords, "FREQ", mega, sb_whole(0));
    sb_ratio offset = sb_keyword_real(keywords, SB_DADA_BAND_OFFSET, mega, sb_whole(0));
    sb_grid grid = sb_grid_across(centre, width, header->channels);
    rate = sb_unround_rate(rate, grid.spacing, header->is_complex);
    if (!sb_keywords_check(keywords, err) ||
        !sb_choose_rate(header, rate, self->array.import->labels.rate, "TSAMP", err))
        return false;
    if (!width.num)
        return sb_set_usual_bands(header, centre, &self->pool, err);
    if (!sb_set_grid(header, grid, &self->pool, err))
        return false;
    sb_labels moved = {.low_edge = sb_add(header->bands->first.low_edge, offset)};
    return !offset.num || sb_apply_labels(header, &moved, &self->pool, err);
}

static bool read_start(dada_source *self, sb_header *header, sb_error *err) {
    sb_keywords *keywords = &self->keywords;
    const char *utc = sb_keyword_text(keywords, "UTC_START");
    const char *mjd = sb_keyword_text(keywords, "MJD_START");
    sb_ratio start = sb_whole(SB_DEFAULT_EPOCH);
    sb_error cause;
    if (utc ? !sb_parse_utc(utc, &start, &cause)
            : mjd && !sb_parse_ratio(sb_format("%.24s", mjd).text, SB_NO_UNIT, &start, &cause))
        return sb_fail(err, "the header's start time: %s", cause.text);
    int64_t picoseconds = sb_keyword_integer(keywords, "PICOSECONDS", 0, INT64_MAX, 0);
    if (utc)
        start = sb_add(start, sb_fraction(picoseconds, INT64_C(1000000000000)));
    else if (mjd)
        start = sb_round_ratio(sb_from_mjd(start), 1000000000);
    int64_t bytes = sb_keyword_integer(keywords, "OBS_OFFSET", 0, INT64_MAX, 0);
    sb_header_set_start(header, start);
    header->offset = sb_time_at(header, sb_fraction(bytes, (sb_wide)sb_step_bytes(header)));
    return sb_keywords_check(keywords, err);
}

static sb_event read_next_file(sb_array_source *array, sb_error *err);

// FILE_SIZE cannot be trusted, but it is where another header may follow.
static void plan_run(dada_source *self, const sb_header *header) {
    sb_array_source *array = &self->array;
    const sb_input *input = array->source.input;
    int64_t size = sb_keyword_integer(&self->keywords, "FILE_SIZE", INT64_MIN + 1, INT64_MAX, 0);
    int64_t step_bytes = (int64_t)sb_step_bytes(header), steps = size / step_bytes;
    bool may_go_on = steps > 0 && size % step_bytes == 0 && steps < SB_MAX_INDEX &&
                     steps % (int64_t)SB_MAX(array->tiling.steps, 1) == 0 &&
                     (input->size < 0 || size < input->size - input->position);
    array->remaining = may_go_on ? steps : SB_UNKNOWN_STEPS;
    array->next_run = may_go_on ? read_next_file : NULL;
    array->may_end_early = true;
}

static bool read_header(dada_source *self, sb_header *header, sb_error *err) {
    const sb_keywords *keywords = &self->keywords;
    if (!read_keywords(self, err) || !read_layout(self, header, err) ||
        !read_band(self, header, err) || !read_start(self, header, err))
        return false;
    plan_run(self, header);
    sb_target target = {sb_keyword_text(keywords, "SOURCE"), sb_keyword_text(keywords, "TELESCOPE"),
                        sb_keyword_text(keywords, "RA"), sb_keyword_text(keywords, "DEC")};
    return sb_set_target(header, target, &self->pool, err) && sb_header_check(header, err);
}

static bool is_alike(const sb_header *a, const sb_header *b) {
    return sb_are_alike(a, b) && sb_same_band(a->bands->first, b->bands->first) &&
           sb_equal(a->bands->step, b->bands->step);
}

// Files laid end to end read as one stream, as far as their times allow.
static sb_event read_next_file(sb_array_source *array, sb_error *err) {
    dada_source *self = (dada_source *)array;
    size_t got;
    const uint8_t *bytes = sb_input_peek(array->source.input, SB_SNIFF_BYTES, &got, err);
    if (!bytes)
        return SB_GOT_ERROR;
    if (!sb_looks_like_dada(bytes, got)) {
        array->remaining = SB_UNKNOWN_STEPS;
        array->next_run = NULL;
        return SB_GOT_BLOCK;
    }
    sb_header *current = &array->source.header, header;
    sb_pool old = self->pool;
    self->pool = (sb_pool){0};
    sb_event event = read_header(self, &header, err) ? SB_GOT_HEADER : SB_GOT_ERROR;
    if (event == SB_GOT_HEADER) {
        sb_ratio index = sb_step_at_utc(current, sb_utc_of_step(&header, 0));
        if (is_alike(current, &header) && sb_is_whole(index) && index.num >= array->next &&
            index.num < SB_MAX_INDEX) {
            header.epoch = current->epoch;
            header.offset = current->offset;
            event = SB_GOT_BLOCK;
        }
        array->next = event == SB_GOT_BLOCK ? (int64_t)index.num : 0;
        *current = header;
    }
    sb_pool_free(&old);
    return event;
}

static void release(void *object) {
    dada_source *self = object;
    sb_buffer_free(&self->keywords.pairs);
    sb_buffer_free(&self->text);
    sb_pool_free(&self->pool);
}

sb_source *sb_dada_source_open(const sb_import *import, sb_error *err) {
    dada_source *self = sb_array_source_new(import, sizeof *self, err);
    return self && sb_defer(import->pool, release, self, err) &&
                   read_header(self, &self->array.source.header, err)
               ? sb_array_start(&self->array, err)
               : NULL;
}
