#include "format/audio_labels.h"

#include "base/utc.h"
#include "format/axes.h"
#include "format/labels.h"
#include "format/target.h"
#include "stream/band.h"

#include <string.h>

#define MARKER "subband "

// The word after "name=", or "" if there is none. The label is last, and runs to the end.
static sb_text comment_value(const char *comment, const char *name) {
    sb_text key = sb_format(" %s=", name);
    const char *at = strstr(comment, key.text);
    at = at ? at + strlen(key.text) : "";
    return sb_format("%.*s", (int)strcspn(at, strcmp(name, "label") ? " " : ""), at);
}

static sb_ratio comment_ratio(const char *comment, const char *name) {
    sb_ratio value;
    sb_error unused;
    bool ok = sb_parse_ratio(comment_value(comment, name).text, SB_NO_UNIT, &value, &unused);
    return ok ? value : (sb_ratio){0, 0};
}

static sb_wide whole_rate(sb_ratio rate) {
    return sb_floor(sb_round_ratio(rate, 1));
}

bool sb_sound_header(const sb_sound *sound, const sb_import *import, sb_header *header,
                     sb_error *err) {
    bool is_ours = sound->comment && !strncmp(sound->comment, MARKER, strlen(MARKER));
    const char *comment = is_ours ? sound->comment : "";
    // Sound editors keep a comment through a change of rate or channels, which makes it wrong.
    sb_ratio rate = comment_ratio(comment, "rate");
    bool is_resampled = whole_rate(rate) != sound->rate;
    if (is_resampled)
        rate = sb_whole(sound->rate);
    bool says_iq = sound->is_iq || !strcmp(comment_value(comment, "type").text, "complex");
    bool is_complex = import->is_complex || (says_iq && sound->channels % 2 == 0);
    if (is_complex && sound->channels % 2)
        return sb_fail(err, "--complex needs pairs of sound channels, and %s has %zu; leave it out",
                       import->input->name, sound->channels);
    *header = sb_header_make(sound->channels / (is_complex ? 2 : 1), 1, is_complex, rate);

    sb_ratio start = sound->start;
    sb_error unused;
    if (sb_parse_utc(comment_value(comment, "start").text, &start, &unused) || sb_has_value(start))
        sb_header_set_start(header, start);
    sb_text label = comment_value(comment, "label");
    sb_labels labels = {
        .frequency = is_ours ? comment_ratio(comment, "frequency") : sound->frequency,
        .low_edge = is_resampled || is_complex != says_iq ? (sb_ratio){0, 0}
                                                          : comment_ratio(comment, "low_edge"),
        .sideband = strcmp(comment_value(comment, "sideband").text, "lsb") ? 0 : SB_SAYS_LOWER,
        .label = *label.text ? label.text : NULL,
    };
    return sb_choose_rate(header, rate, import->labels.rate, "rate", err) &&
           sb_finish_header(header, import->pool, err) &&
           sb_apply_labels(header, &labels, import->pool, err);
}

bool sb_sound_plan(sb_sound *sound, const sb_header *header, size_t most_channels,
                   int64_t highest_rate, const sb_export *export, sb_error *err) {
    const char *name = export->format->name;
    sb_wide rate = whole_rate(header->rate);
    sound->channels = sb_step_numbers(header);
    if (sound->channels > most_channels)
        return sb_fail(err, "%s holds %zu numbers a step, and this stream has %zu; pick fewer",
                       name, most_channels, sound->channels);
    if (rate < 1 || rate > highest_rate)
        return sb_fail(
            err,
            "%s holds rates from 1 to %lld Hz, not %s; use sigmf, or relabel with sb-import --rate",
            name, (long long)highest_rate, sb_hertz(header->rate).text);
    sound->rate = (int64_t)rate;
    if (!sb_is_whole(header->rate))
        sb_note(export->log, "%s has only whole rates, so other programs will read %s Hz as %lld",
                name, sb_exact(header->rate).text, (long long)rate);
    sb_note_flattening(header, export->log);
    return true;
}

bool sb_sound_label(sb_sound *sound, const sb_header *header, int64_t first, sb_pool *pool,
                    sb_error *err) {
    sb_band band = sb_band_of(header, 0);
    sound->is_iq = header->is_complex && sound->channels == 2;
    sound->start = sb_utc_of_step(header, first);
    sound->frequency = band.frequency;
    if (!sb_check_start(sound->start, err))
        return false;
    sound->comment = sb_print(
        pool, err, MARKER "type=%s rate=%s start=%s frequency=%s low_edge=%s sideband=%s label=%s",
        header->is_complex ? "complex" : "real", sb_exact(header->rate).text,
        sb_utc_text(sound->start).text, sb_exact(band.frequency).text, sb_exact(band.low_edge).text,
        band.sideband == SB_LOWER ? "lsb" : "usb",
        sb_plain_text(sb_target_of(header).name, "", "").text);
    return sound->comment;
}
