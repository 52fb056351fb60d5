#include "design/spec.h"

#include "base/limits.h"
#include "design/portable.h"
#include "design/window.h"

#include <math.h>

enum { DEFAULT_ATTEN = 80, LEAST_HERTZ = 10 };

sb_text sb_edge_text(const sb_spec *spec, double frequency) {
    return sb_format("%.6g", frequency / spec->edge_unit);
}

static bool given(sb_quantity quantity) {
    return sb_has_value(quantity.value);
}

static bool gives_edges(const sb_filter_options *options) {
    return given(options->pass) || given(options->stop);
}

// Leaves *frequency alone if the option was not given.
static bool take_frequency(const char *name, sb_quantity typed, const sb_filter_needs *needs,
                           double *frequency, sb_error *err) {
    if (!given(typed))
        return true;
    double value = sb_to_double(typed.value);
    bool in_hertz = typed.unit == SB_HERTZ || value >= LEAST_HERTZ;
    if (in_hertz && !sb_has_value(needs->rate))
        return sb_refuse(err, "--%s %s is in Hz, but the rate is not known; give --rate", name,
                         sb_hertz(typed.value).text);
    *frequency =
        in_hertz ? sb_to_double(sb_div(typed.value, needs->rate)) : value * needs->edge_unit;
    if (*frequency > 0 && *frequency <= 0.5)
        return true;
    return sb_refuse(err, "--%s %.9g is past half the filter's rate; use less than %.9g", name,
                     value, in_hertz ? sb_to_double(needs->rate) / 2 : 0.5 / needs->edge_unit);
}

static bool choose_method(const sb_filter_options *options, const sb_filter_needs *needs,
                          sb_spec *spec, sb_error *err) {
    static const sb_window windows[] = {[SB_METHOD_KAISER] = SB_WINDOW_KAISER,
                                        [SB_METHOD_DOLPH] = SB_WINDOW_DOLPH,
                                        [SB_METHOD_WINDOW] = SB_WINDOW_HAMMING};
    sb_method method = options->method ? options->method : needs->method;
    if (!method) {
        bool equiripple = gives_edges(options) || options->ripple || needs->ripple;
        method = equiripple ? SB_METHOD_REMEZ : SB_METHOD_KAISER;
    }
    spec->window = options->window ? options->window : windows[method];
    spec->any_method = !options->method;
    if (options->method && method != SB_METHOD_WINDOW && spec->window != windows[method])
        return sb_refuse(err, "this --method does not use a %s window; use --method window",
                         sb_window_names[options->window - 1]);
    if (!spec->window && given(options->cutoff)) {
        if (options->method)
            return sb_refuse(err, "--cutoff is for a windowed sinc; give Remez --pass and --stop");
        spec->window = SB_WINDOW_KAISER;
    }
    return true;
}

// A half-band filter's edges mirror each other about 1/4. The tighter one decides.
static bool mirror_edges(const sb_filter_options *options, sb_spec *spec, sb_error *err) {
    sb_lowpass *bands = &spec->bands;
    if (given(options->cutoff))
        return sb_refuse(err, "a half-band filter's cutoff is fixed; leave out --cutoff");
    if (spec->length == 1 || (spec->length && spec->length % 2 == 0))
        return sb_refuse(err,
                         "a half-band filter has an odd length from 3, not %zu; use --length %zu",
                         spec->length, spec->length | 3);
    spec->cutoff = 0.25;
    bands->cic_stages = 0;
    if (given(options->stop))
        bands->pass = fmax(0.5 - bands->stop, given(options->pass) ? bands->pass : 0);
    if (bands->pass >= 0.25)
        return sb_refuse(err, "a half-band filter needs --pass below %s and --stop above it",
                         sb_edge_text(spec, 0.25).text);
    bands->stop = bands->pass ? 0.5 - bands->pass : 0;
    return true;
}

static bool choose_edges(const sb_filter_options *options, const sb_filter_needs *needs,
                         sb_spec *spec, sb_error *err) {
    sb_lowpass *bands = &spec->bands;
    spec->cutoff = gives_edges(options) ? 0 : needs->cutoff;
    if (!take_frequency("pass", options->pass, needs, &bands->pass, err) ||
        !take_frequency("stop", options->stop, needs, &bands->stop, err) ||
        !take_frequency("cutoff", options->cutoff, needs, &spec->cutoff, err) ||
        (spec->halfband && !mirror_edges(options, spec, err)))
        return false;
    if (spec->window && !gives_edges(options)) {
        bool plain_sinc = options->window || given(options->cutoff) || bands->stop >= 0.5;
        double half_width = (bands->stop - bands->pass) / 2;
        if (!spec->cutoff)
            spec->cutoff = plain_sinc ? bands->pass + half_width : 0;
        if (spec->cutoff && (!bands->stop || (plain_sinc && spec->length))) {
            bands->pass = bands->stop = 0;
            spec->length = spec->length ? spec->length : needs->length;
            return spec->length || sb_refuse(err, "a sinc needs --length, or --pass and --stop");
        }
        if (given(options->cutoff)) {
            bands->pass = fmax(spec->cutoff - half_width, 0);
            bands->stop = fmin(spec->cutoff + half_width, 0.5);
        }
    }
    if (!bands->stop || (!bands->pass && !given(options->cutoff)))
        return sb_refuse(err, "the filter needs both edges; give --pass and --stop%s",
                         spec->window ? ", or --cutoff" : "");
    if (!(bands->stop - bands->pass > 1e-12))
        return sb_refuse(err,
                         "the passband, to %s, reaches the stopband, from %s; "
                         "give a lower --pass or a higher --stop",
                         sb_edge_text(spec, bands->pass).text,
                         sb_edge_text(spec, bands->stop).text);
    if (given(options->cutoff) && (spec->cutoff <= bands->pass || spec->cutoff > bands->stop))
        return sb_refuse(err, "--cutoff %s is not between the edges, %s and %s",
                         sb_edge_text(spec, spec->cutoff).text,
                         sb_edge_text(spec, bands->pass).text,
                         sb_edge_text(spec, bands->stop).text);
    return true;
}

static void choose_goals(const sb_filter_options *options, const sb_filter_needs *needs,
                         sb_spec *spec) {
    spec->ripple =
        (sb_goal){options->ripple ? options->ripple : needs->ripple, options->ripple > 0};
    spec->atten = (sb_goal){options->atten ? options->atten : needs->atten, options->atten > 0};
    // At a fixed length, what was asked for is held, and the other figure comes out as it may.
    if (spec->length && spec->ripple.demanded != spec->atten.demanded)
        (spec->ripple.demanded ? &spec->atten : &spec->ripple)->db = 0;
    // Where the two errors are tied, an aim for one must not lengthen the other's filter.
    if ((spec->window || spec->halfband) && spec->atten.demanded && !spec->ripple.demanded)
        spec->ripple.db = 0;
    if (!spec->atten.db && (!spec->length || !spec->bands.stop))
        spec->atten.db = DEFAULT_ATTEN;
    // Without edges, the rejection only shapes the window.
    if (!spec->bands.stop && sb_window_has_level(spec->window))
        spec->atten.demanded = false;
    if (spec->window == SB_WINDOW_KAISER && spec->length && !gives_edges(options)) {
        spec->least_level = spec->atten.db;
        spec->atten.demanded = false;
    }
}

bool sb_settle_spec(const sb_filter_options *options, const sb_filter_needs *needs, sb_spec *spec,
                    sb_error *err) {
    *spec = (sb_spec){
        .bands = {needs->pass, fmin(needs->stop, 0.5), needs->cic_decimation, needs->cic_stages,
                  1 / needs->gain},
        .edge_unit = needs->edge_unit,
        .halfband = needs->halfband,
        .length = options->length || options->atten ? (size_t)options->length : needs->length,
        .multiple = SB_MAX(needs->multiple, 1),
        .tap_bytes = (double)needs->step_bytes / needs->gain,
        .bits = options->coeff_bits ? (int)options->coeff_bits : needs->coeff_bits,
    };
    if (options->file.count)
        return true;
    if (options->normalize)
        return sb_refuse(err, "--normalize is for --coeffs; designed taps have unit gain");
    if (!choose_method(options, needs, spec, err) || !choose_edges(options, needs, spec, err))
        return false;
    if (spec->length > SB_MAX_TAPS)
        return sb_refuse(err, "%zu taps are too many; the limit is %d", spec->length, SB_MAX_TAPS);
    choose_goals(options, needs, spec);
    // Only Remez can shape a passband, and only one that ends before the CIC's images begin.
    if (spec->window || spec->bands.pass > spec->bands.cic_rate / 2)
        spec->bands.cic_stages = 0;
    return true;
}

double sb_margin(const sb_spec *spec, const sb_filter_figures *figures) {
    double margin = figures->atten - spec->atten.db;
    if (spec->ripple.db && !(figures->ripple <= spec->ripple.db))
        margin = fmin(margin, sb_to_db(spec->ripple.db / figures->ripple));
    return margin;
}
