#include "format/sigmf.h"

#include "base/limits.h"
#include "base/utc.h"
#include "format/array_source.h"
#include "format/axes.h"
#include "stream/band.h"

#include <math.h>
#include <string.h>

// A stretch of samples with no break in it. A ratio that the file leaves out has no value.
typedef struct {
    int64_t start, header_bytes;
    sb_ratio global_index, frequency, band_offset, time;
    sb_sideband sideband;
} capture;

typedef struct {
    sb_array_source array;
    capture *captures;
    size_t count, current;
    int64_t bytes_left; // of the data, after the current capture; -1 if it is not known
    int64_t first;      // the index of the current capture's first step
    sb_band_run band;
} sigmf_source;

static sb_ratio number_at(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_integer(value) ? sb_whole(json_integer_value(value))
           : json_is_real(value)  ? sb_simplest(json_real_value(value))
                                  : (sb_ratio){0, 0};
}

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

// Leaves *count alone if the key is absent.
static bool count_at(const json_t *object, const char *key, int64_t *count, sb_error *err) {
    sb_ratio value = number_at(object, key);
    if (!json_object_get(object, key))
        return true;
    if (!sb_is_whole(value) || value.num < 0 || value.num > SB_MAX_INDEX / 2)
        return sb_fail(err, "%s is not a count from 0 to 2^61; correct the metadata", key);
    *count = (int64_t)value.num;
    return true;
}

static bool parse_datatype(const char *text, sb_encoding *encoding, bool *is_complex,
                           sb_error *err) {
    static const char *const types[] = {"f32", "f64", "i8", "i16", "i32", "u8", "u16", "u32"};
    *is_complex = *text == 'c';
    for (size_t i = 0; (*text == 'c' || *text == 'r') && i < SB_COUNT(types); i++) {
        if (strncmp(text + 1, types[i], strlen(types[i])) != 0)
            continue;
        const char *order = text + 1 + strlen(types[i]);
        sb_number_kind kind = text[1] == 'f'   ? SB_FLOATING
                              : text[1] == 'i' ? SB_SIGNED
                                               : SB_UNSIGNED;
        *encoding = sb_fractions(kind, (int)strtol(types[i] + 1, NULL, 10));
        encoding->big_endian = !strcmp(order, "_be") && encoding->width > 8;
        if (!*order || !strcmp(order, "_le") || !strcmp(order, "_be"))
            return true;
    }
    return sb_fail(err, "core:datatype '%.40s' is not a SigMF type such as cf32_le; correct it",
                   text);
}

static bool read_global(sigmf_source *self, const json_t *global, sb_error *err) {
    const sb_import *import = self->array.import;
    size_t i;
    const json_t *extension;
    json_array_foreach(json_object_get(global, "core:extensions"), i, extension) {
        if (json_is_false(json_object_get(extension, "optional")))
            return sb_fail(
                err,
                "the recording needs the extension '%.60s'; mark it optional if the samples do not",
                text_at(extension, "name"));
    }
    bool is_complex;
    int64_t inputs = 1;
    if (!parse_datatype(text_at(global, "core:datatype"), &self->array.encoding, &is_complex,
                        err) ||
        !sb_narrow_encoding(&self->array.encoding, import->bits, err) ||
        !count_at(global, "core:num_channels", &inputs, err))
        return false;
    sb_header *header = &self->array.source.header;
    *header = sb_header_make((size_t)inputs, 1, is_complex, sb_whole(1));
    sb_ratio rate = json_object_get(global, "core:sample_rate")
                        ? number_at(global, "core:sample_rate")
                        : sb_whole(1);
    const char *label = text_at(global, "core:description");
    return sb_choose_rate(header, rate, import->labels.rate, "core:sample_rate", err) &&
           sb_set_key(header, "label", *label ? label : NULL, import->pool, err) &&
           sb_finish_header(header, import->pool, err);
}

static bool read_capture(const json_t *object, capture *read, sb_error *err) {
    const char *time = text_at(object, "core:datetime");
    bool is_lower = !strcmp(text_at(object, "subband:sideband"), "lsb");
    *read = (capture){.global_index = number_at(object, "core:global_index"),
                      .frequency = number_at(object, "core:frequency"),
                      .band_offset = number_at(object, "subband:band_offset"),
                      .sideband = is_lower ? SB_LOWER : SB_UPPER};
    sb_error cause;
    if (*time && !sb_parse_utc(time, &read->time, &cause))
        return sb_fail(err, "core:datetime: %s", cause.text);
    return count_at(object, "core:sample_start", &read->start, err) &&
           count_at(object, "core:header_bytes", &read->header_bytes, err);
}

// Capture 0 stands for the samples before the file's own first one, of which there are mostly none.
static bool read_captures(sigmf_source *self, const json_t *meta, sb_error *err) {
    const json_t *list = json_object_get(meta, "captures");
    self->count = 1 + json_array_size(list);
    capture *captures = sb_alloc(self->array.import->pool, self->count + 1, sizeof *captures, err);
    int64_t offset = 0;
    if (!captures || !count_at(json_object_get(meta, "global"), "core:offset", &offset, err))
        return false;
    captures[1].sideband = SB_UPPER;
    for (size_t i = 1; i < self->count; i++) {
        if (!read_capture(json_array_get(list, i - 1), &captures[i], err))
            return false;
        offset = i == 1 && captures[i].start < offset ? 0 : offset; // some count from the file
        captures[i].start -= offset;
        if (captures[i].start < captures[i - 1].start)
            return sb_fail(err, "capture %zu starts before the one ahead of it; sort them", i - 1);
    }
    sb_ratio lead = sb_whole(captures[1].start);
    captures[0] = captures[1];
    captures[0].start = captures[0].header_bytes = 0;
    captures[0].global_index = sb_sub(captures[1].global_index, lead);
    captures[0].time = sb_sub(captures[1].time, sb_div(lead, self->array.source.header.rate));
    if (!lead.num && self->count > 1) {
        captures++;
        self->count--;
    }
    self->captures = captures;
    return true;
}

// Takes the current capture's own header, and counts its steps.
static bool start_run(sigmf_source *self, sb_error *err) {
    sb_array_source *array = &self->array;
    const capture *run = &self->captures[self->current];
    bool is_last = self->current + 1 == self->count;
    array->remaining = is_last ? SB_UNKNOWN_STEPS : run[1].start - run->start;
    self->first = array->next;
    if (self->bytes_left >= 0) {
        int64_t step_bytes = sb_array_step_bits(array) / 8;
        int64_t bytes = SB_MAX(0, self->bytes_left - run->header_bytes);
        array->remaining = SB_MIN(array->remaining, bytes / step_bytes);
        self->bytes_left = bytes - array->remaining * step_bytes;
        is_last = self->bytes_left < step_bytes; // captures past the data mean nothing
        if (is_last && self->bytes_left)
            sb_cut_short(array->source.input, run->start + array->remaining, &array->failure);
    }
    if (is_last)
        array->next_run = NULL;
    return sb_skip_head(array->source.input, run->header_bytes, err);
}

static void tune(sigmf_source *self, const capture *run) {
    sb_header *header = &self->array.source.header;
    sb_ratio frequency = sb_has_value(run->frequency) ? run->frequency : sb_whole(0);
    self->band = (sb_band_run){0, 1, sb_usual_band(header, frequency, run->sideband), sb_whole(0)};
    if (sb_has_value(run->band_offset))
        self->band.first.low_edge = sb_add(self->band.first.low_edge, run->band_offset);
    header->bands = &self->band;
}

// Where a capture goes on the present time base. It has no value if the capture does not fit that.
static sb_ratio place_of(const sigmf_source *self, const capture *run) {
    const sb_header *header = &self->array.source.header;
    sb_ratio jump = sb_sub(run->global_index, run[-1].global_index);
    sb_ratio counted =
        sb_has_value(jump) ? sb_add(sb_whole(self->first), jump) : sb_whole(self->array.next);
    if (!sb_has_value(run->time))
        return counted;
    // A date is good to a microsecond; beside a count of samples it is only a check.
    sb_ratio timed = sb_step_at_utc(header, run->time);
    double slack = sb_to_double(header->rate) * (sb_has_value(jump) ? 1e-3 : 1e-6);
    if (fabs(sb_to_double(sb_sub(timed, counted))) < slack)
        return counted;
    sb_ratio nearest = sb_round_ratio(timed, 1);
    bool is_on_grid =
        fabs(sb_to_double(sb_sub(timed, nearest))) < sb_to_double(header->rate) * 1e-6;
    return is_on_grid ? nearest : (sb_ratio){0, 0};
}

// Lost samples are a gap. A new frequency, or a time that does not fit, starts a segment.
static sb_event next_capture(sb_array_source *array, sb_error *err) {
    sigmf_source *self = (sigmf_source *)array;
    sb_header *header = &array->source.header;
    capture *run = &self->captures[++self->current];
    if (!sb_has_value(run->frequency))
        run->frequency = run[-1].frequency;
    sb_ratio place = place_of(self, run);
    bool follows = sb_is_whole(place) && place.num >= array->next && place.num < SB_MAX_INDEX / 2;
    if (follows) {
        array->next = (int64_t)place.num;
    } else if (sb_has_value(run->time)) {
        sb_header_set_start(header, run->time);
        array->next = 0;
    }
    sb_band old = self->band.first;
    tune(self, run);
    bool is_retuned = !sb_same_band(old, self->band.first);
    if (!start_run(self, err) || !sb_header_check(header, err))
        return SB_GOT_ERROR;
    return follows && !is_retuned ? SB_GOT_BLOCK : SB_GOT_HEADER;
}

sb_source *sb_sigmf_source_open(const sb_import *import, sb_error *err) {
    sigmf_source *self = sb_array_source_new(import, sizeof *self, err);
    sb_sigmf_files files;
    if (!self || !sb_sigmf_find(import, &files, err))
        return NULL;
    const json_t *global = json_object_get(files.meta, "global");
    int64_t trailer = 0;
    if (!read_global(self, global, err) || !read_captures(self, files.meta, err) ||
        !count_at(global, "core:trailing_bytes", &trailer, err))
        return NULL;
    sb_array_source *array = &self->array;
    array->source.input = files.data;
    array->next_run = next_capture;
    array->may_end_early = files.size < 0;
    array->trailer_bytes = files.size < 0 ? 0 : INT64_MAX;
    self->bytes_left = files.size < 0 ? -1 : SB_MAX(0, files.size - trailer);
    if (json_is_true(json_object_get(global, "subband:incomplete")))
        sb_left_incomplete(import->input, &array->failure);
    if (sb_has_value(self->captures->time))
        sb_header_set_start(&array->source.header, self->captures->time);
    tune(self, self->captures);
    return start_run(self, err) ? sb_array_start(array, err) : NULL;
}
