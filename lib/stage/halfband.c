#include "stage/halfband.h"

#include "stage/converter.h"
#include "stage/fir.h"
#include "stream/band.h"

// Every channel whole, as a converter centred on it gives it.
static bool add_conversion(sb_chain *chain, const sb_halfband_options *options, const sb_taps *taps,
                           sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    if (in->is_complex != options->to_real)
        return sb_fail(err, "the input is %s already; leave out this step, or use --to-%s",
                       in->is_complex ? "complex" : "real", in->is_complex ? "real" : "complex");
    sb_ratio *centers = sb_alloc(chain->pool, in->channels, sizeof *centers, err);
    sb_band_source *sources = sb_alloc(chain->pool, in->channels, sizeof *sources, err);
    if (!centers || !sources)
        return false;
    sb_ratio width = sb_band_width(in);
    for (size_t c = 0; c < in->channels; c++) {
        centers[c] = sb_add(sb_band_of(in, c).low_edge, sb_scale(width, 1, 2));
        sources[c] = (sb_band_source){c, sb_whole(0), sb_whole(0)};
    }
    sb_conversion conversion = {.centers = {centers, in->channels},
                                .sources = sources,
                                .bandwidth = width,
                                .form = options->to_real ? SB_AS_USB : SB_AS_COMPLEX,
                                .taps = taps,
                                .integer = &options->integer};
    return sb_add_converter(chain, &conversion, err);
}

bool sb_add_halfband(sb_chain *chain, const sb_halfband_options *options, sb_error *err) {
    sb_ratio decimation =
        options->interpolate || options->to_real ? sb_fraction(1, 2) : sb_whole(2);
    sb_filter_needs needs = sb_lowpass_needs(sb_chain_header(chain), decimation, &options->integer);
    needs.halfband = true;
    needs.step_bytes = sb_step_bytes(sb_chain_header(chain));
    const sb_taps *taps =
        sb_make_taps(&options->filter, &needs, NULL, chain->pool, chain->log, err);
    if (!taps)
        return false;
    if (options->to_real || options->to_complex)
        return add_conversion(chain, options, taps, err);
    sb_sum_options integer = options->integer;
    for (int64_t n = 0; n < options->stages; n++) {
        const sb_stage *stage = sb_add_fir(chain, taps, decimation, 0, &integer, err);
        if (!stage)
            return false;
        // The next stage drops as many more bits as its input is wider, and so has the same gain.
        integer.drop.bits += stage->out.bits - stage->in.bits;
    }
    return true;
}
