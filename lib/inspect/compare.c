#include "inspect/compare.h"

#include "base/utc.h"
#include "inspect/lockstep.h"
#include "stream/band.h"
#include "stream/values.h"

#include <float.h>
#include <math.h>

enum { CHUNK = 1024 }; // numbers

typedef struct {
    const sb_compare_rules *rules;
    sb_comparison *result;
    const sb_log *log;
    const sb_track *tracks;
    sb_buffer masks[2];
    size_t parts; // numbers in a sample
    double lsb;   // the coarser step between codes; 0 for two float streams
} comparer;

static void note_labels(const comparer *self) {
    const sb_header *a = &self->tracks[0].header, *b = &self->tracks[1].header;
    sb_ratio late =
        sb_add(sb_utc_elapsed(a->epoch, sb_whole(b->epoch)), sb_sub(b->offset, a->offset));
    if (!sb_equal(a->rate, b->rate))
        sb_note(self->log, "the rates differ, %s and %s; comparing by index all the same",
                sb_hertz(a->rate).text, sb_hertz(b->rate).text);
    else if (late.num)
        sb_note(self->log, "the times differ by %s; comparing by index all the same",
                sb_seconds(late).text);
    for (size_t channel = 0; channel < a->channels; channel++) {
        sb_band in_a = sb_band_of(a, channel), in_b = sb_band_of(b, channel);
        if (!sb_equal(in_a.frequency, in_b.frequency) || in_a.sideband != in_b.sideband) {
            sb_note(self->log, "the frequencies differ: channel %zu is at %s and %s%s", channel,
                    sb_hertz(in_a.frequency).text, sb_hertz(in_b.frequency).text,
                    in_a.sideband != in_b.sideband ? ", in opposite sidebands" : "");
            break;
        }
    }
}

static double step_between_codes(const sb_header *header) {
    return header->bits ? fabs(header->scale) : 0;
}

static bool begin(comparer *self, sb_error *err) {
    const sb_track *tracks = self->tracks;
    const sb_header *a = &tracks[0].header, *b = &tracks[1].header;
    if (!tracks[0].in_play || !tracks[1].in_play)
        return true;
    if (a->inputs != b->inputs || a->channels != b->channels || a->is_complex != b->is_complex)
        return sb_fail(err, "the shapes differ: %s has %s, and %s has %s; match them with pick",
                       tracks[0].name, sb_header_summary(a).text, tracks[1].name,
                       sb_header_summary(b).text);
    self->parts = a->is_complex ? 2 : 1;
    self->lsb = fmax(step_between_codes(a), step_between_codes(b));
    self->result->has_lsb |= self->lsb > 0;
    if (!isnan(self->rules->lsb) && !self->lsb)
        return sb_refuse(err, "--lsb counts integer codes, but both streams are float; use --snr");
    sb_explain(self->log, "A is %s: %s", tracks[0].name, sb_header_summary(a).text);
    sb_explain(self->log, "B is %s: %s", tracks[1].name, sb_header_summary(b).text);
    note_labels(self);
    return true;
}

static const void *number_at(const sb_track *track, size_t n) {
    return (const char *)track->piece.samples + n * sb_number_bytes(&track->header);
}

static sb_place place_of(const comparer *self, size_t sample) {
    const sb_header *header = &self->tracks[0].header;
    size_t input = sample / header->channels;
    return (sb_place){self->tracks[0].piece.first + (int64_t)(input / header->inputs),
                      input % header->inputs, sample % header->channels};
}

static sb_sample sample_of(const comparer *self, const sb_track *track, size_t sample) {
    sb_sample found = {self->parts, track->header.bits != 0};
    const void *at = number_at(track, sample * self->parts);
    sb_to_doubles(&track->header, at, found.parts, found.values);
    if (found.has_codes)
        sb_load_codes(&track->header, at, found.parts, found.codes);
    return found;
}

// Beside a float stream, a narrow code stands for the float that any filter would make of it.
static void load_values(const sb_track *track, const sb_header *other, size_t n, size_t count,
                        double *values) {
    if (other->bits || !track->header.bits || track->header.bits > FLT_MANT_DIG) {
        sb_to_doubles(&track->header, number_at(track, n), count, values);
        return;
    }
    float rounded[CHUNK];
    sb_to_floats(&track->header, number_at(track, n), count, rounded);
    for (size_t i = 0; i < count; i++)
        values[i] = rounded[i];
}

static bool is_wide(const sb_header *header) {
    return header->bits >= DBL_MANT_DIG;
}

// A long double holds any code, which a double does not. Dividing out the scale keeps it whole.
static void load_in_units(const sb_track *track, double unit, size_t n, size_t count,
                          const double *values, long double *units) {
    const sb_header *header = &track->header;
    if (!is_wide(header)) {
        for (size_t i = 0; i < count; i++)
            units[i] = values[i] / (long double)unit;
        return;
    }
    int64_t codes[CHUNK];
    sb_load_codes(header, number_at(track, n), count, codes);
    for (size_t i = 0; i < count; i++)
        units[i] =
            values[i] == 0 // which a blank is, whatever the bias
                ? 0
                : ((long double)codes[i] + header->bias) * (header->scale / (long double)unit);
}

// Fills in A and B - A for `count` numbers from the nth.
static void subtract(const comparer *self, size_t n, size_t count, double *reference,
                     double *errors) {
    const sb_track *a = &self->tracks[0], *b = &self->tracks[1];
    load_values(a, &b->header, n, count, reference);
    load_values(b, &a->header, n, count, errors);
    if (!is_wide(&a->header) && !is_wide(&b->header)) {
        for (size_t i = 0; i < count; i++) {
            bool same = errors[i] == reference[i] || (isnan(errors[i]) && isnan(reference[i]));
            errors[i] = same ? 0 : errors[i] - reference[i];
        }
        return;
    }
    long double in_a[CHUNK], in_b[CHUNK];
    load_in_units(a, self->lsb, n, count, reference, in_a);
    load_in_units(b, self->lsb, n, count, errors, in_b);
    for (size_t i = 0; i < count; i++)
        errors[i] = (double)((in_b[i] - in_a[i]) * self->lsb);
}

static void count_difference(comparer *self, size_t sample, const double *errors) {
    sb_comparison *result = self->result;
    if (!result->differing++) {
        result->first = place_of(self, sample);
        for (int side = 0; side < 2; side++)
            result->first_samples[side] = sample_of(self, &self->tracks[side], sample);
    }
    for (size_t part = 0; part < self->parts; part++) {
        double size = isnan(errors[part]) ? INFINITY : fabs(errors[part]);
        result->noise += size * size;
        result->drift += errors[part];
        if (size > result->largest) {
            result->largest = size;
            result->largest_at = place_of(self, sample);
        }
        if (self->lsb && size > result->largest_lsb * self->lsb)
            result->largest_lsb = size / self->lsb;
    }
}

// `skipped` is NULL, or not 0 for each sample to leave out.
static void compare_values(comparer *self, size_t samples, const uint8_t *skipped) {
    sb_comparison *result = self->result;
    size_t parts = self->parts;
    for (size_t first = 0; first < samples; first += CHUNK / parts) {
        size_t count = SB_MIN(CHUNK / parts, samples - first), left_out = 0;
        double reference[CHUNK], errors[CHUNK], signal = 0;
        subtract(self, first * parts, count * parts, reference, errors);
        for (size_t i = 0; i < count; i++) {
            size_t re = i * parts, im = re + parts - 1;
            double power = reference[re] * reference[re];
            power += im != re ? reference[im] * reference[im] : 0;
            if (skipped && skipped[first + i]) {
                left_out++;
                continue;
            }
            signal += isfinite(power) ? power : 0;
            if (errors[re] != 0 || errors[im] != 0)
                count_difference(self, first + i, &errors[re]);
        }
        result->signal += signal;
        result->left_out += (int64_t)left_out;
        result->compared += (int64_t)(count - left_out);
        result->numbers += (int64_t)((count - left_out) * parts);
    }
}

// Returns the reasons that either stream gives for each sample.
static const uint8_t *compare_flags(comparer *self, size_t samples, sb_error *err) {
    sb_comparison *result = self->result;
    uint8_t *masks[2];
    for (int side = 0; side < 2; side++) {
        if (!sb_buffer_reserve(&self->masks[side], samples, 1, err))
            return NULL;
        masks[side] = self->masks[side].data;
        sb_block_mask(&self->tracks[side].header, &self->tracks[side].piece, masks[side]);
    }
    for (size_t i = 0; i < samples; i++) {
        if (self->rules->with_flags && masks[0][i] != masks[1][i] && !result->flags_differing++) {
            result->first_flag = place_of(self, i);
            result->first_reasons[0] = masks[0][i];
            result->first_reasons[1] = masks[1][i];
        }
        masks[0][i] |= masks[1][i];
    }
    return masks[0];
}

static bool compare_span(comparer *self, sb_error *err) {
    sb_comparison *result = self->result;
    const sb_block *a = &self->tracks[0].piece, *b = &self->tracks[1].piece;
    if (!a->count || !b->count) {
        int side = !a->count;
        if (!result->lone_steps[side])
            result->first_lone[side] = self->tracks[side].piece.first;
        result->lone_steps[side] += (int64_t)(a->count + b->count);
        return true;
    }
    const sb_header *header = &self->tracks[0].header;
    size_t samples = a->count * header->inputs * header->channels;
    const uint8_t *reasons = NULL;
    if ((self->rules->with_flags || self->rules->valid) && (a->flag_count || b->flag_count)) {
        reasons = compare_flags(self, samples, err);
        if (!reasons)
            return false;
    }
    compare_values(self, samples, self->rules->valid ? reasons : NULL);
    return true;
}

double sb_comparison_snr(const sb_comparison *result) {
    return result->differing ? 10 * log10(result->signal / result->noise) : INFINITY;
}

static bool passes(const sb_comparison *result, const sb_compare_rules *rules) {
    bool has_lone = result->lone_steps[0] || result->lone_steps[1];
    if (result->flags_differing || (has_lone && !rules->overlap))
        return false;
    if (!result->compared) // leaving everything out proves nothing
        return !has_lone && !result->left_out;
    if (isnan(rules->snr) && isnan(rules->lsb))
        return !result->differing;
    // The margin is for the rounding of a scale that is not a power of two.
    return (isnan(rules->snr) || sb_comparison_snr(result) >= rules->snr) &&
           (isnan(rules->lsb) || result->largest_lsb <= rules->lsb * (1 + 1e-6));
}

bool sb_compare_streams(char *const paths[2], const sb_compare_rules *rules, sb_comparison *result,
                        sb_pool *pool, const sb_log *log, sb_error *err) {
    sb_lockstep *walk = sb_lockstep_open(pool, paths, 2, false, log, err);
    if (!walk)
        return false;
    comparer self = {rules, result, log, walk->tracks, .parts = 1};
    *result = (sb_comparison){{walk->tracks[0].name, walk->tracks[1].name}};
    bool ok = true;
    for (sb_event event; ok && (event = sb_lockstep_next(walk, err)) != SB_GOT_END;)
        ok = event == SB_GOT_HEADER ? begin(&self, err)
                                    : event == SB_GOT_BLOCK && compare_span(&self, err);
    sb_buffer_free(&self.masks[0]);
    sb_buffer_free(&self.masks[1]);
    result->passed = passes(result, rules);
    return ok;
}
