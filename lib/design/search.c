#include "design/search.h"

#include "base/limits.h"
#include "design/portable.h"
#include "design/reference.h"

#include <math.h>

// After this many guesses from the slope, a search falls back on doubling and halving.
enum { GUESSES = 5 };
enum { MODEL_TAPS = 512 };
// A filter with more ripple or less rejection than this many dB is no low-pass filter.
enum { USELESS_DB = 6 };
// Less rejection than this is worth a note, if nobody asked for it.
enum { POOR_DB = 40 };
// A refusal names the exact length up to here; beyond, it would keep the user waiting.
enum { MOST_SEARCHED_TAPS = 5000 };

// The lengths on offer are rung * spacing - less, for rungs from 1.
typedef struct {
    size_t spacing, less;
} ladder;

static ladder ladder_of(const sb_spec *spec) {
    return spec->halfband ? (ladder){4, 1} : (ladder){spec->multiple, 0};
}

// When Remez holds the ripple, all that a tap is worth goes to the stopband.
static bool holds_ripple(const sb_spec *spec) {
    return !spec->window && !spec->halfband && spec->ripple.db;
}

static double estimate_length(const sb_spec *spec) {
    double flatness = spec->ripple.db ? -sb_to_db(sb_ripple_deviation(spec->ripple.db)) : 0;
    double db =
        holds_ripple(spec) ? (flatness + spec->atten.db) / 2 : fmax(flatness, spec->atten.db);
    double free_db = spec->window ? 4 : 17;
    return 1 + fmax(db - free_db, 1) / sb_db_per_tap(spec->bands.pass, spec->bands.stop);
}

// The shortest length up to `longest` that meets the goals, or 0.
static bool climb(const sb_spec *spec, double guess, double longest, size_t *length,
                  sb_error *err) {
    ladder l = ladder_of(spec);
    double slope = sb_db_per_tap(spec->bands.pass, spec->bands.stop) * (1 + holds_ripple(spec));
    double top = floor((fmin(fmax(longest, l.spacing), SB_MAX_TAPS) + l.less) / l.spacing);
    double fails = 0, works = top + 1, margin;
    for (int trial = 0; works - fails > 1; trial++) {
        double rung = trial < GUESSES ? ceil((guess + l.less) / l.spacing)
                      : works > top   ? 2 * fails
                      : !fails        ? floor(works * 0.9)
                                      : floor((fails + works) / 2);
        rung = fmax(fails + 1, fmin(rung, works - 1));
        if (!sb_try_length(spec, (size_t)rung * l.spacing - l.less, &margin, err))
            return false;
        *(margin >= 0 ? &works : &fails) = rung;
        guess = rung * l.spacing - l.less - margin / slope;
    }
    *length = works > top ? 0 : (size_t)works * l.spacing - l.less;
    // Odd and even lengths improve each on their own, so one that fails may hide one that works.
    while (l.spacing % 2 && *length > 2 * l.spacing && !spec->window) {
        if (!sb_try_length(spec, *length - 2 * l.spacing, &margin, err))
            return false;
        if (!(margin >= 0))
            break;
        *length -= 2 * l.spacing;
    }
    return true;
}

// As if the taps were not rounded.
static bool shortest_exact(const sb_spec *spec, size_t *length, sb_error *err) {
    sb_spec exact = *spec;
    exact.bits = 0;
    exact.length = 0;
    double guess = estimate_length(&exact), longest = 32 * guess + 256;
    if (!exact.window && exact.any_method && guess > SB_MAX_REMEZ_TAPS) {
        exact.window = SB_WINDOW_KAISER;
        guess = estimate_length(&exact);
    } else if (!exact.window && !exact.any_method) {
        longest = SB_MAX_REMEZ_TAPS;
    }
    *length = 0;
    return guess > fmin(longest, SB_MAX_TAPS) || climb(&exact, guess, longest, length, err);
}

// Where nothing is demanded, a long equiripple filter need not be the very shortest. Its length is
// then that of a model with wider bands, scaled up, which spares designing it several times over.
static bool nearly_shortest(const sb_spec *spec, size_t *length, sb_error *err) {
    double scale = fmin(estimate_length(spec) / MODEL_TAPS, 0.1 / spec->bands.stop);
    if (spec->window || spec->ripple.demanded || spec->atten.demanded || scale < 2)
        return shortest_exact(spec, length, err);
    sb_spec model = *spec;
    model.bands.pass *= scale;
    model.bands.stop *= scale;
    model.bands.cic_rate *= scale;
    model.multiple = 1;
    if (!shortest_exact(&model, length, err))
        return false;
    double scaled = ceil(*length * scale / spec->multiple) * spec->multiple;
    if (scaled > SB_MAX_REMEZ_TAPS)
        return shortest_exact(spec, length, err);
    *length = (size_t)scaled;
    return true;
}

static sb_text goals_text(const sb_spec *spec) {
    if (spec->ripple.db && spec->atten.db > USELESS_DB)
        return sb_format("%g dB of ripple with %g dB of rejection", spec->ripple.db,
                         spec->atten.db);
    return spec->ripple.db ? sb_format("%g dB of ripple", spec->ripple.db)
                           : sb_format("%g dB of rejection", spec->atten.db);
}

static bool refuse_any_length(const sb_spec *spec, sb_error *err) {
    double most = spec->window || spec->any_method ? SB_MAX_TAPS : SB_MAX_REMEZ_TAPS;
    double guess = estimate_length(spec), width = spec->bands.stop - spec->bands.pass;
    if (guess < most)
        return sb_refuse(err, "no sensible length gives %s this way; use --method kaiser",
                         goals_text(spec).text);
    return sb_refuse(err,
                     "%s needs about %.0f taps at these edges, and this method makes %.0f; "
                     "use --stop %.9g or more%s",
                     goals_text(spec).text, guess, most,
                     (spec->bands.pass + 1.1 * width * guess / most) / spec->edge_unit,
                     most < SB_MAX_TAPS ? ", or --method kaiser" : "");
}

// For a length that meets the goals until its taps are rounded.
static bool refuse_bits(const sb_spec *spec, size_t length, sb_error *err) {
    sb_spec wider = *spec;
    for (double margin = -1; margin < 0 && wider.bits <= SB_MAX_COEFF_BITS;) {
        // A bit is worth 6 dB.
        wider.bits += (int)fmax(1, fmin(floor(-margin / 6), SB_MAX_COEFF_BITS));
        if (!sb_try_length(&wider, length, &margin, err))
            return false;
    }
    sb_text fix = wider.bits > SB_MAX_COEFF_BITS ? sb_format("ask for less, or use more taps")
                                                 : sb_format("use --coeff-bits %d", wider.bits);
    return sb_refuse(err, "%d-bit taps are too coarse for %s; %s", spec->bits,
                     goals_text(spec).text, fix.text);
}

// Only what the user demanded.
static sb_spec demands_of(const sb_spec *spec) {
    sb_spec demands = *spec;
    if (!spec->ripple.demanded)
        demands.ripple.db = 0;
    if (!spec->atten.demanded)
        demands.atten.db = USELESS_DB;
    return demands;
}

static bool choose_length(const sb_spec *spec, size_t *length, sb_error *err) {
    if (!nearly_shortest(spec, length, err))
        return false;
    if (!*length)
        return refuse_any_length(spec, err);
    if (!spec->bits || !spec->atten.demanded)
        return true;
    // More taps can make up for some rounding, but bring more of it too.
    size_t exact = *length, spacing = ladder_of(spec).spacing;
    size_t longest =
        SB_MIN(exact + sb_round_up(exact / 4 + 1, spacing), SB_MAX(exact, SB_MAX_TAPS));
    if (!spec->window && exact <= SB_MAX_REMEZ_TAPS && longest > SB_MAX_REMEZ_TAPS)
        longest = exact;
    double margin;
    if (!sb_try_length(spec, longest, &margin, err))
        return false;
    return margin < 0 ? refuse_bits(spec, longest, err)
                      : climb(spec, (double)exact, (double)longest, length, err);
}

static bool refuse_length(const sb_spec *demands, const sb_design *design, sb_error *err) {
    sb_text fix = sb_format("use a Kaiser window");
    if (!demands->window || sb_window_has_level(demands->window)) {
        double guess = demands->bands.stop ? estimate_length(demands) : 0;
        size_t shortest = 0;
        if (guess && guess < MOST_SEARCHED_TAPS && !shortest_exact(demands, &shortest, err))
            return false;
        fix = shortest > design->taps.count ? sb_format("use --length %zu", shortest)
              : guess > design->taps.count && guess < SB_MAX_TAPS
                  ? sb_format("use about %.0f taps", guess)
                  : sb_format("widen the transition");
    }
    return sb_refuse(err,
                     "%zu taps give %.3g dB of ripple with %.1f dB of rejection, short of %s; "
                     "ask for less, or %s",
                     design->taps.count, design->figures.ripple,
                     floor(design->figures.atten * 10) / 10, goals_text(demands).text, fix.text);
}

static bool is_met(const sb_spec *demands, const sb_filter_figures *figures) {
    return sb_margin(demands, figures) >= 0 && figures->ripple <= USELESS_DB;
}

bool sb_meet_spec(const sb_spec *spec, sb_design *design, sb_pool *pool, const sb_log *log,
                  sb_error *err) {
    size_t length = spec->length;
    if ((!length && !choose_length(spec, &length, err)) ||
        !sb_design_filter(spec, length, design, pool, err))
        return false;
    sb_spec demands = demands_of(spec);
    if (!spec->ripple.demanded && !spec->atten.demanded)
        return true;
    if (is_met(&demands, &design->figures)) {
        // A preset's ripple suits its own length, and can leave a shorter filter next to nothing.
        if (!spec->atten.demanded && design->figures.atten < POOR_DB)
            sb_note(log,
                    "with %g dB of ripple, %zu taps reject only %.1f dB; use more taps, or allow "
                    "more --ripple",
                    spec->ripple.db, length, design->figures.atten);
        return true;
    }
    if (!spec->bits)
        return refuse_length(&demands, design, err);

    sb_spec unrounded = *spec;
    unrounded.bits = 0;
    sb_design exact;
    if (!sb_design_filter(&unrounded, length, &exact, pool, err))
        return false;
    if (!is_met(&demands, &exact.figures))
        return refuse_length(&demands, &exact, err);
    if (spec->atten.demanded)
        return refuse_bits(spec, length, err);
    // Presets demand a ripple, and must still serve to study short words.
    sb_note(log, "%d-bit taps have %.3g dB of ripple, not %g; more --coeff-bits would keep it",
            spec->bits, design->figures.ripple, spec->ripple.db);
    return true;
}
