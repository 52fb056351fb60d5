#include "inspect/merge.h"

#include "base/number.h"
#include "stream/band.h"
#include "stream/stage.h"

#include <string.h>

static const char *kind_of(const sb_header *header) {
    if (header->detected)
        return header->is_complex ? "cross products" : "powers";
    return header->is_complex ? "complex voltages" : "real voltages";
}

static bool check_bands(const sb_track *leader, const sb_track *track, sb_error *err) {
    if (leader->header.channels != track->header.channels)
        return sb_fail(err, "%s has %zu channels and %s has %zu; use pick, or --along channels",
                       leader->name, leader->header.channels, track->name, track->header.channels);
    for (size_t channel = 0; channel < leader->header.channels; channel++) {
        sb_band a = sb_band_of(&leader->header, channel), b = sb_band_of(&track->header, channel);
        if (!sb_equal(a.frequency, b.frequency) || !sb_equal(a.low_edge, b.low_edge) ||
            a.sideband != b.sideband)
            return sb_fail(err,
                           "channel %zu is not the same band in %s (at %s) and in %s (at %s); use "
                           "--along channels, or relabel one with sb-import --freq",
                           channel, leader->name, sb_hertz(a.frequency).text, track->name,
                           sb_hertz(b.frequency).text);
    }
    return true;
}

static bool check_fit(const sb_track *leader, const sb_track *track, sb_axis along, sb_error *err) {
    const sb_header *a = &leader->header, *b = &track->header;
    if (!sb_need_unpaired(b, err))
        return sb_within(err, "%s", track->name);
    if (a->is_complex != b->is_complex || a->detected != b->detected)
        return sb_fail(err, "%s holds %s and %s holds %s; merge streams of one kind", leader->name,
                       kind_of(a), track->name, kind_of(b));
    if (a->detected && !sb_equal(sb_band_width(a), sb_band_width(b)))
        return sb_fail(err, "the bands of %s are %s wide and those of %s %s; merge equal widths",
                       leader->name, sb_hertz(sb_band_width(a)).text, track->name,
                       sb_hertz(sb_band_width(b)).text);
    if (along == SB_ALONG_INPUTS)
        return track == leader || check_bands(leader, track, err);
    return a->inputs == b->inputs ||
           sb_fail(err, "%s has %zu inputs and %s has %zu; use pick, or --along inputs",
                   leader->name, a->inputs, track->name, b->inputs);
}

static bool same_type(const sb_header *a, const sb_header *b) {
    bool same = a->bits == b->bits && a->scale == b->scale && a->bias == b->bias &&
                a->has_levels == b->has_levels && a->has_blank == b->has_blank;
    for (int i = 0; same && a->has_levels && i < 1 << a->bits; i++)
        same = a->levels[i] == b->levels[i];
    return same;
}

static bool same_spectrum(sb_spectrum a, sb_spectrum b) {
    return a.size == b.size && a.bins == b.bins && a.order == b.order && a.from_real == b.from_real;
}

static void add_bands(sb_band_list *list, const sb_header *header) {
    if (header->spectrum.size && header->spectrum.order == SB_BITREV)
        for (size_t channel = 0; channel < header->channels; channel++)
            sb_bands_add(list, sb_band_of(header, channel));
    else
        for (const sb_band_run *run = header->bands; run < header->bands + header->band_runs; run++)
            sb_bands_add_run(list, run->first, run->count, run->step);
}

static bool join_shapes(const sb_lockstep *walk, sb_axis along, sb_header *merged, sb_pool *pool,
                        sb_error *err) {
    sb_band_list bands = {0};
    bool one_spectrum = true;
    for (size_t i = 0; i < walk->count; i++) {
        const sb_header *header = &walk->tracks[i].header;
        if (along == SB_ALONG_CHANNELS)
            add_bands(&bands, header);
        else if (&walk->tracks[i] != walk->leader)
            merged->inputs += header->inputs;
        one_spectrum &= same_spectrum(merged->spectrum, header->spectrum);
        if (!same_type(merged, header))
            sb_header_set_float(merged);
    }
    if (along == SB_ALONG_INPUTS && !one_spectrum)
        add_bands(&bands, &walk->leader->header);
    return (!bands.channels || sb_bands_finish(&bands, merged, pool, err)) &&
           sb_header_check(merged, err);
}

static bool all_have(const sb_lockstep *walk, sb_key key) {
    for (size_t i = 0; i < walk->count; i++) {
        const char *value = sb_key_text(&walk->tracks[i].header, key.name);
        if (!value || strcmp(value, key.value) != 0)
            return false;
    }
    return true;
}

// The first stream that has a key gives its value, but a hint must hold for all of them.
static bool join_keys(const sb_lockstep *walk, sb_header *merged, sb_pool *pool, sb_error *err) {
    size_t most = 0;
    for (size_t i = 0; i < walk->count; i++)
        most += walk->tracks[i].header.key_count;
    sb_key *keys = sb_alloc(pool, most, sizeof *keys, err);
    if (!keys)
        return false;
    merged->keys = keys;
    merged->key_count = 0;
    for (size_t i = 0; i < walk->count; i++)
        for (size_t k = 0; k < walk->tracks[i].header.key_count; k++) {
            sb_key key = walk->tracks[i].header.keys[k];
            bool is_hint = !strncmp(key.name, "hint.", strlen("hint."));
            if (!sb_key_text(merged, key.name) && (!is_hint || all_have(walk, key)))
                keys[merged->key_count++] = key;
        }
    return true;
}

// An input that has no name gets its number in the joined stream.
static bool join_names(const sb_lockstep *walk, sb_header *merged, sb_pool *pool, sb_error *err) {
    sb_buffer joined = {0};
    bool ok = true;
    for (size_t i = 0, number = 0; ok && i < walk->count; i++) {
        const sb_header *header = &walk->tracks[i].header;
        const char *text = sb_key_text(header, "input_names");
        size_t named = 0;
        char **names = text ? sb_split(pool, text, ',', &named, err) : NULL;
        ok = !text || names;
        for (size_t input = 0; ok && input < header->inputs; input++, number++)
            ok = sb_buffer_printf(&joined, err, "%s%s", number ? "," : "",
                                  input < named ? names[input] : sb_format("%zu", number).text);
    }
    ok = ok && sb_set_key(merged, "input_names", joined.data, pool, err);
    sb_buffer_free(&joined);
    return ok;
}

bool sb_merge_headers(const sb_lockstep *walk, sb_axis along, sb_header *merged, sb_pool *pool,
                      sb_error *err) {
    for (size_t i = 0; i < walk->count; i++)
        if (!check_fit(walk->leader, &walk->tracks[i], along, err))
            return false;
    sb_header joined = walk->leader->header; // borrows from the tracks, until it is cloned
    if (!join_shapes(walk, along, &joined, pool, err) || !join_keys(walk, &joined, pool, err))
        return false;
    bool has_names = along == SB_ALONG_INPUTS && sb_key_text(&joined, "input_names");
    return (!has_names || join_names(walk, &joined, pool, err)) &&
           sb_header_clone(merged, &joined, pool, err);
}
