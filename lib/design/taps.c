#include "design/taps.h"

#include "design/file_taps.h"
#include "design/quantize.h"
#include "design/search.h"

#include <math.h>

static sb_text frequency_text(const sb_filter_needs *needs, double frequency) {
    return sb_has_value(needs->rate) ? sb_with_prefix(frequency * sb_to_double(needs->rate), "Hz")
                                     : sb_format("%.6g", frequency);
}

static sb_text method_text(const sb_sinc *sinc, const sb_filter_needs *needs) {
    if (!sinc->window)
        return sb_format("equiripple (Remez)");
    sb_text shape = {""};
    if (sinc->window == SB_WINDOW_KAISER)
        shape = sb_format(" with beta %.4g", sb_kaiser_beta(sinc->level));
    if (sinc->window == SB_WINDOW_DOLPH)
        shape = sb_format(" with sidelobes %.4g dB down", sinc->level);
    return sb_format("%s window%s, cutoff %s", sb_window_names[sinc->window - 1], shape.text,
                     frequency_text(needs, sinc->cutoff).text);
}

static void explain(const sb_filter_options *options, const sb_filter_needs *needs,
                    const sb_design *design, const sb_log *log) {
    const sb_taps *taps = &design->taps;
    if (options->file.count)
        sb_explain(log, "filter: %zu taps from %s%s", taps->count, options->file_name,
                   options->normalize ? ", normalised" : "");
    else
        sb_explain(log, "filter: %zu taps, %s%s", taps->count, needs->halfband ? "half-band, " : "",
                   method_text(&design->sinc, needs).text);
    if (needs->cic_stages)
        sb_explain(log, "the passband %s the droop of a CIC of %lld stages that decimates by %lld",
                   design->bands.cic_stages ? "undoes" : "does not undo",
                   (long long)needs->cic_stages, (long long)needs->cic_decimation);
    if (taps->bits)
        sb_explain(log, "taps are %d-bit codes, in steps of %s", taps->bits,
                   sb_shortest(taps->step).text);
    const sb_filter_figures *figures = &design->figures;
    if (!figures->stop)
        return;
    const char *basis = design->predicted ? " (from a shorter model, not rounded)" : "";
    if (figures->pass > 0) // a very short filter is all slope
        sb_explain(log, "ripple: %.3g dB peak to peak, up to %s%s", figures->ripple,
                   frequency_text(needs, figures->pass).text, basis);
    sb_explain(log, "rejection: %.2f dB, from %s%s", figures->atten,
               frequency_text(needs, figures->stop).text, basis);
}

// For taps that were not measured as they were made.
static bool measure_late(sb_design *design, sb_error *err) {
    const sb_lowpass *bands = &design->bands;
    if (design->taps.count > SB_MAX_MEASURED_TAPS || bands->stop <= bands->pass)
        return true;
    design->predicted = false;
    return sb_measure_taps(design->taps.values, design->taps.count, bands, &design->figures, err);
}

const sb_taps *sb_make_taps(const sb_filter_options *options, const sb_filter_needs *needs,
                            sb_filter_figures *figures, sb_pool *pool, const sb_log *log,
                            sb_error *err) {
    sb_spec spec;
    if (!sb_settle_spec(options, needs, &spec, err))
        return NULL;
    sb_design design = {.bands = {spec.bands.pass, spec.bands.stop}};
    bool from_file = options->file.count;
    if (from_file
            ? !sb_take_file_taps(options, spec.bits, needs->gain, &design.taps, pool, log, err)
            : !sb_meet_spec(&spec, &design, pool, log, err) ||
                  !sb_scale_taps(&design.taps, needs->gain, pool, err))
        return NULL;
    bool asked = figures || (log && log->explain);
    if (asked && (from_file || design.predicted) && !measure_late(&design, err))
        return NULL;
    explain(options, needs, &design, log);
    if (figures)
        *figures = design.figures;
    design.taps.multiple = spec.multiple;
    return sb_copy(pool, &design.taps, 1, sizeof design.taps, err);
}
