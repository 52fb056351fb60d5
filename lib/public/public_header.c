// Headers are edited as text, so that the stream's own parser checks every change.
#include "public/public.h"

#include "base/limits.h"
#include "stream/band.h"
#include "stream/header_text.h"
#include "stream/stage.h"

#include <math.h>
#include <string.h>

// The lines of a stored header, between the magic line and the checksum.
static char *stored_lines(const sb_header *header, sb_pool *pool, sb_error *err) {
    sb_buffer text = {0};
    char *whole = sb_header_to_text(header, &text, err)
                      ? sb_print(pool, err, "%.*s", (int)text.size - 1, (const char *)text.data)
                      : NULL;
    sb_buffer_free(&text);
    if (!whole)
        return NULL;
    *strrchr(whole, '\n') = 0;
    return strchr(whole, '\n') + 1;
}

static bool list_lines(subband_header *self, sb_error *err) {
    char *rest = stored_lines(&self->header, &self->pool, err), *joined_end = NULL;
    size_t most = 1;
    for (const char *c = rest; c && *c; c++)
        most += *c == '\n';
    if (!rest || !(self->lines = sb_alloc(&self->pool, most, sizeof(sb_key), err)))
        return false;
    while (rest) {
        char *value = strsep(&rest, "\n"), *name = strsep(&value, "=");
        size_t length = strlen(value);
        if (joined_end && !strcmp(name, self->lines[self->line_count - 1].name)) {
            *joined_end = '\n';
            value = memmove(joined_end + 1, value, length + 1);
        } else {
            self->lines[self->line_count++] = (sb_key){name, value};
        }
        joined_end = value + length;
    }
    return true;
}

subband_header *sb_public_header(const sb_header *header) {
    sb_error *err = sb_public_error();
    subband_header *self = sb_public_new(sizeof *self);
    if (self && sb_header_clone(&self->header, header, &self->pool, err) && list_lines(self, err))
        return self;
    sb_public_free(self);
    return NULL;
}

void subband_header_free(subband_header *header) {
    sb_public_free(header);
}

size_t subband_inputs(const subband_header *header) {
    return header->header.inputs;
}

size_t subband_channels(const subband_header *header) {
    return header->header.channels;
}

bool subband_is_complex(const subband_header *header) {
    return header->header.is_complex;
}

double subband_rate(const subband_header *header) {
    return sb_to_double(header->header.rate);
}

double subband_time(const subband_header *header, int64_t index) {
    return sb_to_double(sb_time_at(&header->header, sb_whole(index)));
}

double subband_frequency(const subband_header *header, size_t channel) {
    return channel < header->header.channels
               ? sb_to_double(sb_band_of(&header->header, channel).frequency)
               : NAN;
}

int subband_sideband(const subband_header *header, size_t channel) {
    return channel < header->header.channels ? sb_band_of(&header->header, channel).sideband : 0;
}

const char *subband_get(const subband_header *header, const char *key) {
    for (size_t i = 0; i < header->line_count; i++)
        if (!strcmp(header->lines[i].name, key))
            return header->lines[i].value;
    return NULL;
}

// Whether one of the lines has the key that `line` starts with.
static bool names_key(const char *lines, const char *line) {
    size_t length = strcspn(line, "=");
    for (; *lines; lines += strcspn(lines, "\n"), lines += *lines != 0)
        if (strcspn(lines, "=\n") == length && !memcmp(lines, line, length))
            return true;
    return false;
}

// Adds the lines that have a value, except those whose key is in `replaced`.
static bool add_lines(sb_buffer *text, char *lines, const char *replaced, sb_error *err) {
    while (lines) {
        const char *line = strsep(&lines, "\n");
        if (strchr(line, '=') && !names_key(replaced, line) &&
            !sb_buffer_printf(text, err, "%s\n", line))
            return false;
    }
    return true;
}

static bool edit(sb_header *header, const char *lines, sb_pool *pool, sb_error *err) {
    sb_header_set_float(header);
    if (names_key(lines, "band")) {
        header->spectrum = (sb_spectrum){0};
        if (!sb_drop_hints(header, pool, err))
            return false;
    }
    char *old = stored_lines(header, pool, err), *new = sb_print(pool, err, "%s", lines);
    sb_buffer text = {0};
    bool ok =
        old && new &&sb_buffer_printf(&text, err, SB_MAGIC "\n") &&
        add_lines(&text, old, lines, err) && add_lines(&text, new, "", err) &&
        (sb_header_from_text(&text, header, pool, err) || sb_within(err, "the edited stream"));
    sb_buffer_free(&text);
    return ok &&
           (!header->bits ||
            sb_refuse(err, "only floats are written; pipe them through requant for integers"));
}

subband_header *subband_header_edit(const subband_header *base, const char *lines) {
    sb_error *err = sb_public_error();
    sb_pool pool = {0};
    sb_header header = base ? base->header : sb_header_make(1, 1, false, sb_whole(1));
    // No band would be right for every rate and type.
    bool ok = base || ((names_key(lines, "band") ||
                        sb_refuse(err, "a new header needs a 'band'; see subband-stream(5)")) &&
                       sb_set_bands(&header, sb_usual_band(&header, sb_whole(0), SB_UPPER),
                                    sb_whole(0), &pool, err));
    subband_header *edited =
        ok && edit(&header, lines, &pool, err) ? sb_public_header(&header) : NULL;
    sb_pool_free(&pool);
    return edited;
}

subband_header *subband_header_filter(const subband_header *input, int64_t up, int64_t down,
                                      int64_t phase, int64_t length) {
    sb_error *err = sb_public_error();
    if (SB_MIN(SB_MIN(up, down), length) < 1 || SB_MAX(up, down) > SB_MAX_FACTOR) {
        sb_set_error(err, SB_BAD_USAGE,
                     "a filter needs at least one tap, and up and down from 1 to %d",
                     SB_MAX_FACTOR);
        return NULL;
    }
    sb_pool pool = {0};
    sb_stage stage = {.in = input->header, .out = input->header, .pool = &pool};
    sb_header_set_float(&stage.out);
    bool ok = sb_need_unpaired(&stage.in, err) &&
              sb_stage_set_geometry(&stage, (sb_geometry){up, down, phase, length}, err) &&
              sb_stage_centre_bands(&stage, err);
    subband_header *output = ok ? sb_public_header(&stage.out) : NULL;
    sb_pool_free(&pool);
    return output;
}
