#include "stream/header_text.h"

#include "base/limits.h"
#include "base/number.h"
#include "base/utc.h"
#include "stream/band.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WORDS = 5 };

// The first eight are needed in every header.
typedef enum {
    INPUTS,
    CHANNELS,
    COMPLEX,
    TYPE,
    RATE,
    EPOCH,
    OFFSET,
    BAND,
    DETECTED,
    BITS,
    SCALE,
    BIAS,
    LEVELS,
    BLANK,
    WIDTH,
    SPECTRUM,
    CHECKSUM,
    OTHER
} format_key;

static const char *const key_names[] = {
    "inputs", "channels", "complex", "type",   "rate",  "epoch", "offset",   "band",     "detected",
    "bits",   "scale",    "bias",    "levels", "blank", "width", "spectrum", "checksum", NULL};

typedef struct {
    sb_header header;
    sb_band_list bands;
    sb_buffer keys;
    bool is_integer, seen[OTHER + 1];
    size_t level_count;
} draft;

static size_t position_in(const char *const *names, const char *name) {
    size_t at = 0;
    while (names[at] && strcmp(names[at], name) != 0)
        at++;
    return at;
}

bool sb_is_format_key(const char *name) {
    return position_in(key_names, name) != OTHER;
}

bool sb_is_key_name(const char *name) {
    const char *c = name;
    while (isalnum((unsigned char)*c) || *c == '.' || *c == '_' || *c == '-')
        c++;
    return c > name && !*c;
}

static bool get_count(const char *word, size_t *count) {
    int64_t value = 0;
    bool ok = sb_parse_integer(word, 0, INT32_MAX, &value, &(sb_error){0});
    *count = (size_t)value;
    return ok;
}

static bool get_ratio(const char *word, sb_ratio *value) {
    return sb_parse_ratio(word, SB_NO_UNIT, value, &(sb_error){0});
}

static bool get_real(const char *word, double *value) {
    return sb_parse_real(word, value, &(sb_error){0});
}

static bool get_either(const char *word, const char *no, const char *yes, bool *value) {
    *value = !strcmp(word, yes);
    return *value || !strcmp(word, no);
}

static bool get_band(char **words, sb_band_list *bands) {
    size_t count;
    sb_band band;
    sb_ratio step;
    bool upper;
    if (!get_count(words[0], &count) || !get_ratio(words[1], &band.frequency) ||
        !get_ratio(words[2], &band.low_edge) || !get_ratio(words[3], &step) ||
        !get_either(words[4], "lower", "upper", &upper))
        return false;
    band.sideband = upper ? SB_UPPER : SB_LOWER;
    sb_bands_add_run(bands, band, count, step);
    return true;
}

static bool get_spectrum(char **words, sb_spectrum *spectrum) {
    spectrum->order = (sb_order)position_in(sb_order_names, words[2]);
    return get_count(words[0], &spectrum->size) && spectrum->size &&
           get_count(words[1], &spectrum->bins) && sb_order_names[spectrum->order] &&
           get_either(words[3], "complex", "real", &spectrum->from_real) &&
           get_count(words[4], &spectrum->paired);
}

static bool get_words(draft *d, format_key key, char *value) {
    char *words[MAX_WORDS];
    size_t count = 0;
    for (; value && count < MAX_WORDS; count++)
        words[count] = strsep(&value, " ");
    if (key != LEVELS)
        return !value && count == MAX_WORDS &&
               (key == BAND ? get_band(words, &d->bands)
                            : get_spectrum(words, &d->header.spectrum));
    d->header.has_levels = true;
    d->level_count = count;
    for (size_t i = 0; i < count; i++)
        if (i >= SB_COUNT(d->header.levels) || !get_real(words[i], &d->header.levels[i]))
            return false;
    return true;
}

static bool get_value(draft *d, format_key key, char *value) {
    sb_header *h = &d->header;
    sb_ratio epoch;
    size_t bits;
    switch (key) {
    case INPUTS:
        return get_count(value, &h->inputs);
    case CHANNELS:
        return get_count(value, &h->channels);
    case COMPLEX:
        return get_either(value, "no", "yes", &h->is_complex);
    case DETECTED:
        return get_either(value, "no", "yes", &h->detected);
    case BLANK:
        return get_either(value, "no", "yes", &h->has_blank);
    case TYPE:
        return get_either(value, "float", "integer", &d->is_integer);
    case BITS:
        h->bits = get_count(value, &bits) && bits <= 64 ? (int)bits : 0;
        return h->bits;
    case SCALE:
        return get_real(value, &h->scale);
    case BIAS:
        return get_real(value, &h->bias);
    case RATE:
        return get_ratio(value, &h->rate);
    case OFFSET:
        return get_ratio(value, &h->offset);
    case WIDTH:
        return get_ratio(value, &h->width);
    case EPOCH:
        if (!sb_parse_utc(value, &epoch, &(sb_error){0}) || !sb_is_whole(epoch))
            return false;
        h->epoch = (int64_t)epoch.num;
        return true;
    case CHECKSUM:
        return true;
    default:
        return get_words(d, key, value);
    }
}

// Turns each \xNN back into its byte, in place.
static bool unescape(char *text) {
    for (const char *c = text;; c++) {
        if (*c != '\\') {
            if (!(*text++ = *c))
                return true;
            continue;
        }
        if (c[1] != 'x' || !isxdigit((unsigned char)c[2]) || !isxdigit((unsigned char)c[3]) ||
            !(*text++ = (char)strtol((char[]){c[2], c[3], 0}, NULL, 16)))
            return false;
        c += 3;
    }
}

static bool take_line(draft *d, char *line, sb_error *err) {
    char *value = line, *name = strsep(&value, "=");
    format_key key = (format_key)position_in(key_names, name);
    bool repeated = d->seen[key] && key != BAND && key != OTHER;
    d->seen[key] = true;
    if (!value || !sb_is_key_name(name) || repeated ||
        !(key == OTHER ? unescape(value) : get_value(d, key, value)))
        return sb_fail(err, "its header has a bad line for '%.40s'; see subband-stream(5)", name);
    if (key == OTHER && d->keys.size == SB_MAX_KEYS * sizeof(sb_key))
        return sb_fail(err, "its header has more than %d keys", SB_MAX_KEYS);
    return key != OTHER || sb_buffer_append(&d->keys, &(sb_key){name, value}, sizeof(sb_key), err);
}

static bool complete(draft *d, sb_pool *pool, sb_error *err) {
    sb_header *h = &d->header;
    for (format_key key = INPUTS; key <= BAND; key++)
        if (!d->seen[key])
            return sb_fail(err, "its header has no '%s'; see subband-stream(5)", key_names[key]);
    bool has_rule = d->seen[BITS] || d->seen[SCALE] || d->seen[BIAS] || d->seen[BLANK];
    if (d->is_integer ? !h->bits : has_rule)
        return sb_fail(err, "its header's type and bits disagree; see subband-stream(5)");
    if (d->bands.channels != h->channels ||
        (h->has_levels && (h->bits > 2 || d->level_count != (size_t)1 << h->bits)))
        return sb_fail(err, "its header has the wrong number of bands or levels");
    sb_spectrum spectrum = h->spectrum;
    h->key_count = d->keys.size / sizeof(sb_key);
    h->keys = sb_copy(pool, d->keys.data, d->keys.size, 1, err);
    if (!h->keys || !sb_bands_finish(&d->bands, h, pool, err))
        return false;
    h->spectrum = spectrum;
    return sb_header_check(h, err);
}

bool sb_header_from_text(const sb_buffer *text, sb_header *header, sb_pool *pool, sb_error *err) {
    draft d = {.header = sb_header_make(0, 0, false, sb_whole(1))};
    char *rest = sb_print(pool, err, "%.*s", (int)text->size - 1, (const char *)text->data);
    bool ok = rest;
    strsep(&rest, "\n"); // the magic line
    while (ok && rest)
        ok = take_line(&d, strsep(&rest, "\n"), err);
    ok = ok && complete(&d, pool, err);
    sb_buffer_free(&d.bands.runs);
    sb_buffer_free(&d.keys);
    *header = d.header;
    return ok;
}
