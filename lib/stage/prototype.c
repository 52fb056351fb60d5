#include "stage/prototype.h"

#include "base/limits.h"

#include <math.h>

enum { USUAL_TAPS = 16, USUAL_ATTEN = 90, MOST_MEASURED = 1 << 16 };

// In channel spacings. USUAL_TAPS under a Kaiser window fall to USUAL_ATTEN within this transition.
static const double usual_transition = 0.38, least_oversampling = 1.1;

bool sb_check_bank_options(const sb_bank_options *options, sb_error *err) {
    if (!options->size)
        return sb_refuse(err, "the number of channels is not given; use --size N or --preset NAME");
    return options->size * options->taps <= SB_MAX_TAPS ||
           sb_refuse(err,
                     "--size %lld with --taps %lld is past the limit of %d taps in all; use fewer",
                     (long long)options->size, (long long)options->taps, SB_MAX_TAPS);
}

// A critically sampled channel is 6 dB down at its edge. An oversampled one is flat up to the edge,
// and rejects all that would alias on to that, or come from a neighbour's centre.
static sb_filter_needs usual_needs(const sb_header *in, int64_t size, sb_ratio decimation) {
    double spacing = 1 / ((double)decimation.den * (double)size), rate = 1 / (double)decimation.num;
    sb_filter_needs needs = {.rate = sb_scale(in->rate, decimation.den, 1),
                             .edge_unit = rate,
                             .gain = (double)decimation.den,
                             .multiple = (size_t)(size * decimation.den),
                             .step_bytes = sb_step_bytes(in),
                             .atten = USUAL_ATTEN};
    if (rate >= least_oversampling * spacing) {
        needs.pass = spacing / 2;
        needs.stop = fmin(rate - spacing / 2, spacing);
    } else {
        needs.length = USUAL_TAPS * needs.multiple;
        needs.cutoff = spacing / 2;
        needs.pass = spacing * (1 - usual_transition) / 2;
        needs.stop = spacing * (1 + usual_transition) / 2;
    }
    return needs;
}

static bool choose_length(const sb_bank_options *options, const sb_filter_needs *needs,
                          sb_filter_options *filter, sb_error *err) {
    sb_wide length = (sb_wide)options->taps * needs->multiple;
    if (length > SB_MAX_TAPS)
        return sb_refuse(err, "--taps %lld makes %.3g in all, past the limit of %d; use fewer",
                         (long long)options->taps, (double)length, SB_MAX_TAPS);
    if (length && !filter->file.count)
        filter->length = (int64_t)length;
    return !length || !filter->file.count || filter->file.count == (size_t)length ||
           sb_refuse(err, "%s has %zu taps, but --size and --taps make %zu; leave out --taps",
                     filter->file_name, filter->file.count, (size_t)length);
}

const sb_taps *sb_make_prototype(sb_chain *chain, const sb_bank_options *options,
                                 sb_ratio decimation, int coeff_bits, sb_ratio *passband,
                                 sb_error *err) {
    sb_filter_needs needs = usual_needs(sb_chain_header(chain), options->size, decimation);
    sb_filter_options filter = options->filter;
    sb_filter_figures figures = {0};
    needs.coeff_bits = coeff_bits;
    // Most windows would reach USUAL_ATTEN only at a great length.
    if (filter.window || filter.method == SB_METHOD_WINDOW)
        needs.length = USUAL_TAPS * needs.multiple;
    if (!choose_length(options, &needs, &filter, err))
        return NULL;
    bool measured = passband && needs.multiple * USUAL_TAPS <= MOST_MEASURED;
    chain->taps =
        sb_make_taps(&filter, &needs, measured ? &figures : NULL, chain->pool, chain->log, err);
    if (!figures.stop)
        figures = (sb_filter_figures){needs.pass, needs.stop};
    if (passband) {
        double share = fmin(figures.pass / needs.edge_unit, 1 - figures.stop / needs.edge_unit);
        sb_ratio rate = sb_div(sb_chain_header(chain)->rate, decimation);
        *passband = sb_scale(rate, (sb_wide)ceil(fmax(share, 0) * 1e6 - 1e-3), 1000000);
    }
    return chain->taps;
}
