#include "stream/header.h"

#include "base/limits.h"
#include "base/number.h"
#include "base/utc.h"

#include <math.h>
#include <string.h>

enum { USUAL_FRAME_BYTES = 1 << 18 };

const char *const sb_order_names[] = {"natural", "bitrev", "centered", NULL};

sb_header sb_header_make(size_t inputs, size_t channels, bool is_complex, sb_ratio rate) {
    return (sb_header){.inputs = inputs,
                       .channels = channels,
                       .is_complex = is_complex,
                       .scale = 1,
                       .epoch = SB_DEFAULT_EPOCH,
                       .offset = sb_whole(0),
                       .rate = rate};
}

void sb_header_set_integer(sb_header *header, int bits, double scale) {
    header->bits = bits;
    header->scale = scale;
    header->bias = 0;
    header->has_levels = header->has_blank = header->is_private = false;
}

void sb_header_set_float(sb_header *header) {
    sb_header_set_integer(header, 0, 1);
}

void sb_header_set_start(sb_header *header, sb_ratio time) {
    header->epoch = (int64_t)SB_MAX(SB_MIN_EPOCH, SB_MIN(sb_floor(time), SB_MAX_EPOCH));
    header->offset = sb_sub(time, sb_whole(header->epoch));
}

static bool check_shape(const sb_header *header, sb_error *err) {
    if (header->inputs < 1 || header->inputs > SB_MAX_INPUTS)
        return sb_fail(err, "a stream cannot have %zu inputs; keep to 1 to %d", header->inputs,
                       SB_MAX_INPUTS);
    if (header->channels < 1 || header->channels > SB_MAX_CHANNELS)
        return sb_fail(err, "a stream cannot have %zu channels; keep to 1 to %d", header->channels,
                       SB_MAX_CHANNELS);
    if (header->inputs * header->channels > SB_MAX_LANES)
        return sb_fail(err, "%zu inputs x %zu channels is past the limit of %d; pick fewer",
                       header->inputs, header->channels, SB_MAX_LANES);
    return true;
}

static bool check_type(const sb_header *header, sb_error *err) {
    bool ok = header->bits >= 0 && header->bits + header->has_blank <= 64 &&
              isfinite(header->scale) && header->scale != 0 && isfinite(header->bias) &&
              (!header->has_levels || header->bits == 1 || header->bits == 2);
    return ok || sb_fail(err,
                         "%d-bit codes with a step of %g cannot be stored; use 1 to 64 bits and a "
                         "finite step other than 0",
                         header->bits, header->scale);
}

static bool bands_fit(const sb_header *header) {
    size_t channel = 0;
    for (size_t i = 0; i < header->band_runs; i++) {
        const sb_band_run *run = &header->bands[i];
        sb_ratio span = sb_scale(run->step, (sb_wide)run->count, 1);
        if (!run->count || run->channel != channel ||
            !sb_has_value(sb_add(run->first.frequency, span)) ||
            !sb_has_value(sb_add(run->first.low_edge, span)))
            return false;
        channel += run->count;
    }
    return channel == header->channels;
}

static bool spectrum_fits(const sb_header *header) {
    const sb_spectrum *s = &header->spectrum;
    if (!s->size)
        return true;
    bool whole = s->bins == s->size && (!s->from_real || s->paired);
    bool half = s->from_real && !s->paired && s->order == SB_NATURAL && s->bins &&
                (s->bins == s->size / 2 || s->bins == s->size / 2 + 1);
    return s->size <= SB_MAX_TRANSFORM && (whole || half) && header->channels % s->bins == 0 &&
           (s->order != SB_BITREV || sb_is_power_of_two(s->size)) &&
           (!s->paired || (s->paired + 1) / 2 == header->inputs);
}

bool sb_header_check(const sb_header *header, sb_error *err) {
    if (!check_shape(header, err) || !check_type(header, err))
        return false;
    if (!sb_has_value(header->rate) || !sb_has_value(header->offset) || !bands_fit(header))
        return sb_fail(err, "the rate, time or frequencies need more than 37 digits to be exact; "
                            "use rounder numbers");
    if (header->rate.num <= 0 || (header->detected && header->width.num < 0))
        return sb_fail(err, "the rate is %s; it must be above 0", sb_hertz(header->rate).text);
    if (header->epoch < SB_MIN_EPOCH || header->epoch > SB_MAX_EPOCH)
        return sb_fail(err, "the start time is outside the years 1 to 9999; set it with --start");
    return spectrum_fits(header) ||
           sb_fail(err, "%zu channels cannot come from a transform of %zu points", header->channels,
                   header->spectrum.size);
}

bool sb_header_clone(sb_header *copy, const sb_header *header, sb_pool *pool, sb_error *err) {
    sb_band_run *bands = sb_copy(pool, header->bands, header->band_runs, sizeof *bands, err);
    sb_key *keys = bands ? sb_copy(pool, header->keys, header->key_count, sizeof *keys, err) : NULL;
    if (!keys)
        return false;
    for (size_t i = 0; i < header->key_count; i++)
        if (!(keys[i].name = sb_print(pool, err, "%s", keys[i].name)) ||
            !(keys[i].value = sb_print(pool, err, "%s", keys[i].value)))
            return false;
    *copy = *header;
    copy->bands = bands;
    copy->keys = keys;
    return true;
}

size_t sb_number_bytes(const sb_header *header) {
    int bits = header->bits ? header->bits + header->has_blank : 32;
    return bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8;
}

size_t sb_step_numbers(const sb_header *header) {
    return header->inputs * header->channels * (header->is_complex ? 2 : 1);
}

size_t sb_step_bytes(const sb_header *header) {
    return header->is_private ? header->private_bytes
                              : sb_step_numbers(header) * sb_number_bytes(header);
}

size_t sb_usual_steps(const sb_header *header) {
    size_t steps = USUAL_FRAME_BYTES, bytes = sb_step_numbers(header) * sb_number_bytes(header);
    while (steps > 1 && steps * bytes > USUAL_FRAME_BYTES)
        steps /= 2;
    return steps;
}

sb_ratio sb_time_at(const sb_header *header, sb_ratio index) {
    return sb_add(header->offset, sb_div(index, header->rate));
}

sb_ratio sb_index_at(const sb_header *header, sb_ratio seconds) {
    return sb_mul(sb_sub(seconds, header->offset), header->rate);
}

sb_text sb_header_summary(const sb_header *header) {
    return sb_format("%zu input%s x %zu channel%s, %s %s, %s", header->inputs,
                     header->inputs == 1 ? "" : "s", header->channels,
                     header->channels == 1 ? "" : "s", header->is_complex ? "complex" : "real",
                     header->bits ? sb_format("%d-bit", header->bits).text : "float",
                     sb_with_prefix(sb_to_double(header->rate), "S/s").text);
}

const char *sb_key_text(const sb_header *header, const char *name) {
    for (size_t i = 0; i < header->key_count; i++)
        if (!strcmp(header->keys[i].name, name))
            return header->keys[i].value;
    return NULL;
}

sb_ratio sb_key_ratio(const sb_header *header, const char *name) {
    const char *text = sb_key_text(header, name);
    sb_ratio value;
    sb_error ignored;
    return text && sb_parse_ratio(text, SB_NO_UNIT, &value, &ignored) ? value : (sb_ratio){0, 0};
}

// Gives the header a copy of its keys, with room for one more, less those that match so many bytes.
static sb_key *keys_without(sb_header *header, const char *name, size_t bytes, sb_pool *pool,
                            sb_error *err) {
    sb_key *keys = sb_alloc(pool, header->key_count + 1, sizeof *keys, err);
    if (!keys)
        return NULL;
    size_t kept = 0;
    for (size_t i = 0; i < header->key_count; i++)
        if (strncmp(header->keys[i].name, name, bytes) != 0)
            keys[kept++] = header->keys[i];
    header->keys = keys;
    header->key_count = kept;
    return keys;
}

bool sb_set_key(sb_header *header, const char *name, const char *value, sb_pool *pool,
                sb_error *err) {
    sb_key *keys = keys_without(header, name, strlen(name) + 1, pool, err);
    if (!keys || !value)
        return keys;
    sb_key key = {sb_print(pool, err, "%s", name), sb_print(pool, err, "%s", value)};
    if (!key.name || !key.value)
        return false;
    keys[header->key_count++] = key;
    return true;
}

bool sb_drop_hints(sb_header *header, sb_pool *pool, sb_error *err) {
    return keys_without(header, "hint.", strlen("hint."), pool, err);
}
