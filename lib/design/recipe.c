#include "design/recipe.h"

#include "design/quantize.h"
#include "design/spec.h"

#include <math.h>
#include <string.h>

enum { MOST_NUMBERS = 6, MOST_LEVEL = 2 * SB_MAX_ATTEN };

#define CHECKSUM_TOLERANCE 1e-7 // of the root of the taps' energy

// Points at the numbers that follow the name, and returns how many there are.
static size_t list_numbers(sb_recipe *r, double *numbers[MOST_NUMBERS]) {
    double *sinc[MOST_NUMBERS] = {&r->step, &r->sinc.level, &r->sinc.cutoff};
    double *remez[] = {&r->step,
                       &r->remez.bands.pass,
                       &r->remez.bands.stop,
                       &r->remez.pass_error,
                       &r->remez.stop_error,
                       &r->remez.least_error};
    memcpy(numbers, r->sinc.window ? sinc : remez, sizeof remez);
    return r->sinc.window ? 3 : MOST_NUMBERS;
}

static const char *name_of(sb_window window) {
    return window ? sb_window_names[window - 1] : "remez";
}

const char *sb_recipe_text(const sb_recipe *recipe, sb_pool *pool, sb_error *err) {
    sb_recipe copy = *recipe;
    double *numbers[MOST_NUMBERS];
    const char *text = name_of(recipe->sinc.window);
    for (size_t i = 0, count = list_numbers(&copy, numbers); text && i < count; i++)
        text = sb_print(pool, err, "%s %s", text, sb_shortest(*numbers[i]).text);
    return text;
}

static bool parse(char **words, size_t count, sb_recipe *r) {
    double *numbers[MOST_NUMBERS];
    sb_error ignored;
    while (name_of(r->sinc.window) && strcmp(name_of(r->sinc.window), words[0]) != 0)
        r->sinc.window++;
    bool ok = name_of(r->sinc.window) && count == 1 + list_numbers(r, numbers);
    for (size_t i = 1; ok && i < count; i++)
        ok = sb_parse_real(words[i], numbers[i - 1], &ignored) && *numbers[i - 1] >= 0;
    return ok;
}

static bool is_sound(const sb_recipe *r, size_t length) {
    const sb_lowpass *bands = &r->remez.bands;
    if (r->sinc.window)
        return r->sinc.cutoff > 0 && r->sinc.cutoff <= 0.5 && r->sinc.level <= MOST_LEVEL;
    return length <= SB_MAX_REMEZ_TAPS && bands->pass > 0 && bands->pass < bands->stop &&
           bands->stop <= 0.5 && r->remez.least_error > 0;
}

bool sb_follow_recipe(const char *text, size_t length, double gain, sb_taps *taps, sb_pool *pool,
                      sb_error *err) {
    sb_recipe r = {0};
    size_t count;
    char **words = sb_split(pool, text, ' ', &count, err);
    if (!words)
        return false;
    if (!count || !parse(words, count, &r) || !is_sound(&r, length))
        return sb_fail(err, "the filter '%.60s' is unknown; give its taps with --coeffs", text);
    double *values = sb_alloc(pool, length, sizeof *values, err);
    *taps = (sb_taps){values, length};
    return values &&
           (r.sinc.window ? sb_windowed_sinc(&r.sinc, values, length, err)
                          : sb_remez(&r.remez, values, length, err)) &&
           (!r.step || sb_quantize(taps, SB_MAX_COEFF_BITS, r.step, pool, err)) &&
           sb_scale_taps(taps, gain, pool, err);
}

// The weight of tap n is 1/2 less than the fraction of (n + 1)^2 times the golden ratio.
double sb_taps_checksum(const sb_taps *taps) {
    double sum = 0;
    for (uint64_t n = 1; n <= taps->count; n++)
        sum += taps->values[n - 1] * ((double)(n * n * 0x9e3779b97f4a7c15 >> 11) * 0x1p-53 - 0.5);
    return sum;
}

bool sb_taps_have_checksum(const sb_taps *taps, double checksum) {
    double energy = 0;
    for (size_t n = 0; n < taps->count; n++)
        energy += taps->values[n] * taps->values[n];
    return fabs(sb_taps_checksum(taps) - checksum) <= CHECKSUM_TOLERANCE * sqrt(energy);
}
