#include "stage/synth_private.h"

#include "base/limits.h"
#include "design/file_taps.h"
#include "design/recipe.h"
#include "design/resample.h"
#include "kernel/convolve.h"
#include "stage/bins.h"
#include "stage/tune.h"

#include <math.h>

// In dB: below the first a user is told, and below the second the result would be of no use.
enum { GOOD_SNR = 80, LEAST_SNR = 20 };

static bool find_taps(const sb_chain *chain, const sb_analysis *a, const sb_filter_options *given,
                      sb_taps *taps, sb_error *err) {
    double gain = (double)a->decimation.den;
    if (given->file.count)
        return sb_take_file_taps(given, (int)given->coeff_bits, gain, taps, chain->pool, chain->log,
                                 err) &&
               ((taps->count == a->length && sb_taps_have_checksum(taps, a->checksum)) ||
                sb_fail(err,
                        "the %zu taps of %s differ from the %zu that ospfb used; give the same "
                        "--coeffs, --normalize and --coeff-bits%s",
                        taps->count, given->file_name, a->length, a->recipe ? ", or none" : ""));
    if (!a->recipe)
        return sb_fail(err, "ospfb took its %zu taps from a file; give it with --coeffs",
                       a->length);
    return sb_follow_recipe(a->recipe, a->length, gain, taps, chain->pool, err) &&
           (sb_taps_have_checksum(taps, a->checksum) ||
            sb_fail(err, "the filter that the header describes does not have its checksum; give "
                         "the taps that ospfb used with --coeffs"));
}

// A run of channels is what a smaller filterbank, with the same response in Hz, would make of its
// band. The phase keeps the output's time grid as near as it can to that of the wide band.
static bool shrink_bank(sb_analysis *a, size_t size, sb_taps *taps, sb_pool *pool, sb_error *err) {
    sb_ratio decimation = sb_scale(a->decimation, (sb_wide)size, (sb_wide)a->size);
    double spacing = (double)a->decimation.num / (double)decimation.num;
    double centre = ((double)a->phase - ((double)taps->count - 1) / 2) / spacing;
    if ((double)taps->count / spacing > SB_MAX_TAPS || decimation.num > SB_MAX_TAPS)
        return sb_refuse(err, "a band of %zu channels needs more than %d taps here; use --size %zu",
                         size, SB_MAX_TAPS, sb_round_up(size, a->size));
    if (!sb_resample_taps(taps, spacing,
                          spacing * (double)decimation.den / (double)a->decimation.den, pool, err))
        return false;
    a->size = size;
    a->decimation = decimation;
    a->phase = llround(centre + ((double)taps->count - 1) / 2);
    return true;
}

static bool plan_filter(const sb_chain *chain, const sb_analysis *a, const sb_taps *taps,
                        sb_synth_plan *plan, sb_error *err) {
    int64_t p = (int64_t)a->decimation.num, q = (int64_t)a->decimation.den;
    const sb_dual *dual = &plan->dual;
    if (!sb_design_dual(taps, (size_t)p, (size_t)q * a->size, &plan->dual, chain->pool, err))
        return false;
    if (!(dual->snr >= LEAST_SNR))
        return sb_fail(err,
                       "the filter of the analysis loses part of the signal, which would come back "
                       "to only %.1f dB; give ospfb more oversampling, or its default filter",
                       dual->snr);
    if (dual->snr < GOOD_SNR)
        sb_note(chain->log,
                "these channels come back to only %.0f dB; more oversampling would do better",
                floor(dual->snr));
    sb_explain(chain->log,
               "filter: %zu taps, fitted by least squares to the %zu of the analysis; %.4g "
               "multiplications per output sample, after the transform",
               dual->length, taps->count, (double)dual->length / (double)p);
    sb_explain(chain->log, "white noise comes back to %.1f dB", dual->snr);
    // The centres of the two filters meet, so each output has the time that it had at first.
    int64_t phase = (int64_t)(dual->length + taps->count) / 2 - 1 - a->phase;
    plan->geometry = (sb_geometry){p, q, phase, (int64_t)dual->length};
    plan->origin = sb_first_output_needing(&plan->geometry, 0);
    size_t common = (size_t)sb_gcd(p, (sb_wide)a->size);
    plan->period = a->size / common * (size_t)p;
    plan->hop = a->size / common * (size_t)q;
    return true;
}

// Puts the taps in order, for --print-coeffs.
static bool offer_taps(sb_chain *chain, const sb_synth_plan *plan, sb_error *err) {
    const sb_dual *dual = &plan->dual;
    size_t hop = (size_t)plan->geometry.up;
    double *values = sb_alloc(chain->pool, dual->length, sizeof *values, err);
    if (!values)
        return false;
    for (size_t n = 0; n < dual->length; n++)
        values[n] = dual->branches[n % hop * dual->depth + n / hop];
    chain->taps = sb_copy(chain->pool, &(sb_taps){values, dual->length}, 1, sizeof(sb_taps), err);
    return chain->taps;
}

static void take_real_parts(const sb_stage *stage, const sb_work *work) {
    SB_KERNELS(sb_convolve, sb_cpu_path())
        ->copy(work->out, work->in, (sb_rows){work->count * sb_step_numbers(&stage->out), 1, 2, 1});
}

static bool add_real_part(sb_chain *chain, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, 0, err);
    if (!stage)
        return false;
    stage->out.is_complex = false;
    stage->compute = take_real_parts;
    return true;
}

static bool add_stages(sb_chain *chain, const sb_synth_plan *plan, sb_error *err) {
    const sb_synth_layout *layout = &plan->layout;
    sb_tune_options back = {.grid_offset = sb_scale(layout->shift, -1, 1)};
    return sb_add_synth_blocks(chain, plan, err) && sb_add_synth_sums(chain, plan, err) &&
           (!layout->shift.num || sb_add_tune(chain, &back, err)) &&
           (!layout->is_real || plan->real_blocks || add_real_part(chain, err));
}

bool sb_add_synth(sb_chain *chain, const sb_synth_options *options, sb_error *err) {
    const sb_header in = *sb_chain_header(chain);
    sb_analysis analysis;
    sb_synth_plan plan;
    const sb_synth_layout *layout = &plan.layout;
    sb_taps taps;
    if ((in.detected && !sb_need_voltages(&in, err)) ||
        !sb_read_analysis(&in, &analysis, chain->pool, err) ||
        !sb_lay_out_synth(chain, &analysis, (size_t)options->size, &plan.layout, err) ||
        !sb_check_bin_count(&(sb_header){.inputs = in.inputs, .channels = layout->groups},
                            layout->size, 1, err) ||
        !find_taps(chain, &analysis, &options->filter, &taps, err))
        return false;
    sb_explain(chain->log, "%zu channels, %s apart and oversampled by %s, make %s %s band at %s",
               layout->count, sb_hertz(analysis.spacing).text,
               sb_exact(sb_div(in.rate, analysis.spacing)).text,
               layout->groups > 1 ? "each" : "one", layout->is_real ? "real" : "complex",
               sb_with_prefix(sb_to_double(analysis.spacing) * (double)layout->size, "S/s").text);
    plan.real_blocks = layout->is_real && layout->size % 2 == 0 && !layout->shift.num;
    return (layout->size == analysis.size ||
            shrink_bank(&analysis, layout->size, &taps, chain->pool, err)) &&
           plan_filter(chain, &analysis, &taps, &plan, err) && add_stages(chain, &plan, err) &&
           offer_taps(chain, &plan, err) &&
           (!layout->is_whole || sb_restore_hints(&in, &chain->last->out, chain->pool, err));
}
