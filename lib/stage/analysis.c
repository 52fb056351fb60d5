#include "stage/analysis.h"

#include "base/limits.h"
#include "design/recipe.h"
#include "stream/band.h"

#include <string.h>

#define KEY(name) "hint.ospfb." name

enum { BAND_WORDS = 5 };

static const char hint[] = "hint.", earlier_hint[] = "hint.earlier.", from_file[] = "file";

// Adds to `to` the keys of `from` that have one prefix, with another in its place.
static bool carry_keys(const sb_header *from, const char *old_prefix, sb_header *to,
                       const char *new_prefix, sb_pool *pool, sb_error *err) {
    size_t count = to->key_count, skipped = strlen(old_prefix);
    sb_key *keys = sb_alloc(pool, count + from->key_count, sizeof *keys, err);
    if (!keys)
        return false;
    for (size_t i = 0; i < count; i++)
        keys[i] = to->keys[i];
    for (size_t i = 0; i < from->key_count; i++) {
        sb_key key = from->keys[i];
        if (strncmp(key.name, old_prefix, skipped) != 0)
            continue;
        if (!(key.name = sb_print(pool, err, "%s%s", new_prefix, key.name + skipped)))
            return false;
        keys[count++] = key;
    }
    to->keys = keys;
    to->key_count = count;
    return true;
}

bool sb_restore_hints(const sb_header *channels, sb_header *out, sb_pool *pool, sb_error *err) {
    return carry_keys(channels, earlier_hint, out, hint, pool, err);
}

static bool record_bands(sb_header *out, const sb_header *source, sb_pool *pool, sb_error *err) {
    sb_buffer text = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < source->band_runs; i++) {
        const sb_band_run *run = &source->bands[i];
        ok = sb_buffer_printf(&text, err, "%s%zu %s %s %s %d", i ? " " : "", run->count,
                              sb_exact(run->first.frequency).text,
                              sb_exact(run->first.low_edge).text, sb_exact(run->step).text,
                              run->first.sideband);
    }
    ok = ok && sb_set_key(out, KEY("bands"), text.data, pool, err);
    sb_buffer_free(&text);
    return ok;
}

bool sb_record_analysis(sb_header *out, const sb_ospfb_plan *plan, sb_pool *pool, sb_error *err) {
    const sb_taps *taps = plan->taps;
    const char *filter = taps->recipe ? sb_recipe_text(taps->recipe, pool, err) : from_file;
    return filter && sb_set_key(out, KEY("size"), sb_format("%zu", plan->size).text, pool, err) &&
           sb_set_key(out, KEY("phase"), sb_exact(sb_whole(plan->phase)).text, pool, err) &&
           sb_set_key(out, KEY("shift"), sb_exact(plan->shift).text, pool, err) &&
           sb_set_key(out, KEY("decimate"), sb_exact(plan->decimation).text, pool, err) &&
           sb_set_key(out, KEY("real"), plan->source.is_complex ? "0" : "1", pool, err) &&
           record_bands(out, &plan->source, pool, err) &&
           sb_set_key(out, KEY("length"), sb_format("%zu", taps->count).text, pool, err) &&
           sb_set_key(out, KEY("filter"), filter, pool, err) &&
           sb_set_key(out, KEY("checksum"), sb_shortest(sb_taps_checksum(taps)).text, pool, err) &&
           carry_keys(&plan->source, hint, out, earlier_hint, pool, err);
}

static bool damaged(const char *key, sb_error *err) {
    return sb_fail(err,
                   "the header's %s is missing or does not fit the stream; synth needs the "
                   "channels of one ospfb, with the rate that it gave them",
                   key);
}

static bool read_integer(const sb_header *in, const char *key, int64_t min, int64_t max,
                         int64_t *value, sb_error *err) {
    const char *text = sb_key_text(in, key);
    return (text && sb_parse_integer(text, min, max, value, err)) || damaged(key, err);
}

static bool parse_run(char **words, sb_band_run *run, sb_error *err) {
    int64_t count, sideband;
    if (!sb_parse_integer(words[0], 1, SB_MAX_CHANNELS, &count, err) ||
        !sb_parse_integer(words[4], SB_LOWER, SB_UPPER, &sideband, err) || !sideband)
        return false;
    *run = (sb_band_run){.count = (size_t)count, .first.sideband = (sb_sideband)sideband};
    return sb_parse_ratio(words[1], SB_NO_UNIT, &run->first.frequency, err) &&
           sb_parse_ratio(words[2], SB_NO_UNIT, &run->first.low_edge, err) &&
           sb_parse_ratio(words[3], SB_NO_UNIT, &run->step, err);
}

static bool read_bands(const sb_header *in, sb_analysis *a, sb_pool *pool, sb_error *err) {
    const char *text = sb_key_text(in, KEY("bands"));
    size_t count;
    char **words = sb_split(pool, text ? text : "", ' ', &count, err);
    sb_band_run *runs = words ? sb_alloc(pool, count / BAND_WORDS, sizeof *runs, err) : NULL;
    if (!runs)
        return false;
    a->bands = runs;
    a->band_runs = count / BAND_WORDS;
    bool ok = a->band_runs && count % BAND_WORDS == 0;
    for (size_t i = 0; ok && i < a->band_runs; i++)
        ok = parse_run(words + i * BAND_WORDS, &runs[i], err);
    return ok || damaged(KEY("bands"), err);
}

static bool read_filter(const sb_header *in, sb_analysis *a, sb_error *err) {
    const char *filter = sb_key_text(in, KEY("filter")),
               *checksum = sb_key_text(in, KEY("checksum"));
    if (!filter || !checksum || !sb_parse_real(checksum, &a->checksum, err))
        return damaged(filter ? KEY("checksum") : KEY("filter"), err);
    a->recipe = strcmp(filter, from_file) != 0 ? filter : NULL;
    return true;
}

static bool refuse_stream(const sb_header *in, sb_error *err) {
    sb_ratio spacing = sb_key_ratio(in, "hint.spacing");
    if (!sb_has_value(spacing))
        spacing = sb_scale(in->bands[0].step, in->bands[0].first.sideband, 1);
    int order = spacing.num > 0 && in->is_complex ? sb_compare(in->rate, spacing) : 1;
    if (order > 0 && !in->spectrum.size)
        return sb_fail(err, "the header does not describe an oversampled ospfb; put synth behind "
                            "one, with no other filter between");
    return sb_fail(err,
                   "the channels are %s, so their edges are aliased and cannot be put back; "
                   "make them with `ospfb --oversample 2`%s",
                   order < 0 ? "undersampled" : "critically sampled",
                   in->spectrum.size ? ", or undo a plain fft with `fft --inverse`" : "");
}

bool sb_read_analysis(const sb_header *in, sb_analysis *a, sb_pool *pool, sb_error *err) {
    if (!sb_key_text(in, KEY("size")) || !in->is_complex)
        return refuse_stream(in, err);
    int64_t size, length, phase, real;
    if (!read_integer(in, KEY("size"), 1, SB_MAX_TRANSFORM, &size, err) ||
        !read_integer(in, KEY("length"), 1, SB_MAX_TAPS, &length, err) ||
        !read_integer(in, KEY("phase"), -SB_MAX_TAPS, SB_MAX_TAPS, &phase, err) ||
        !read_integer(in, KEY("real"), 0, 1, &real, err))
        return false;
    sb_ratio decimation = sb_key_ratio(in, KEY("decimate"));
    *a = (sb_analysis){.size = (size_t)size,
                       .length = (size_t)length,
                       .decimation = decimation,
                       .shift = sb_key_ratio(in, KEY("shift")),
                       .spacing = sb_scale(sb_mul(in->rate, decimation), 1, size),
                       .phase = phase,
                       .from_real = real};
    if (decimation.num <= 0 || decimation.num > SB_MAX_FACTOR ||
        decimation.den > SB_MAX_TAPS / size || sb_compare(a->spacing, in->rate) >= 0 ||
        !sb_equal(a->spacing, sb_key_ratio(in, "hint.spacing")))
        return damaged(KEY("decimate"), err);
    return (sb_has_value(a->shift) || damaged(KEY("shift"), err)) && read_bands(in, a, pool, err) &&
           read_filter(in, a, err);
}
