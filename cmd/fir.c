#include "stage/fir.h"
#include "base/limits.h"
#include "cli/filter_options.h"
#include "cli/sum_options.h"
#include "cli/tool.h"
#include "stage/cic.h"

typedef struct {
    sb_ratio decimation;
    int64_t phase;
    bool keep_droop;
    sb_filter_options filter;
    sb_sum_options integer;
} fir_settings;

#define AT(field) offsetof(fir_settings, field)

static const sb_option options[] = {
    {"decimate", "P[/Q]", "input rate over output rate (default 1)", sb_as_factor, AT(decimation)},
    {"phase", "N", "output 0 has its newest tap at input N/Q (default 0)", sb_as_integer, AT(phase),
     .min = -SB_MAX_TAPS, .max = SB_MAX_TAPS},
    {"keep-droop", NULL, "do not correct the passband for a cic before", sb_as_switch,
     AT(keep_droop), .excludes = "coeffs"},
    {.group = sb_filter_option_table, .offset = AT(filter)},
    {.group = sb_sum_option_table, .offset = AT(integer)},
    {0},
};

static bool check(void *settings, sb_context *context, sb_error *err) {
    (void)context;
    const fir_settings *s = settings;
    const sb_filter_options *filter = &s->filter;
    bool has_edges = sb_has_value(filter->cutoff.value) ||
                     (sb_has_value(filter->pass.value) && sb_has_value(filter->stop.value));
    if (sb_equal(s->decimation, sb_whole(1)) && !filter->file.count && !has_edges)
        return sb_refuse(err,
                         "no filter is given; use --decimate P[/Q], --coeffs FILE, or --pass F "
                         "--stop F");
    return sb_check_sum_options(&s->integer, err);
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    const fir_settings *s = settings;
    sb_filter_needs needs = sb_lowpass_needs(sb_chain_header(chain), s->decimation, &s->integer);
    needs.step_bytes = sb_step_bytes(sb_chain_header(chain));
    if (!s->keep_droop)
        sb_undo_cic_droop(&needs, sb_chain_header(chain));
    sb_guard_images(&needs, &s->filter);
    const sb_taps *taps = sb_make_taps(&s->filter, &needs, NULL, chain->pool, chain->log, err);
    return taps && sb_add_fir(chain, taps, s->decimation, s->phase, &s->integer, err);
}

const sb_tool tool_fir = {
    .name = "fir",
    .summary = "filter, and change the rate by any fraction",
    .purpose = SB_FILTERS,
    .description = "Filters every input and channel, and decimates by P/Q. Without --coeffs it\n"
                   "designs a short low-pass filter that is flat to 0.05 dB up to 0.4 of the\n"
                   "lower of the two rates, and 80 dB down from 0.6. After cic, the design also\n"
                   "corrects the droop.",
    .examples = "wg --rate 48k --tone 1k --duration 100ms -o tone.sbs\n"
                "fir --decimate 3/2 tone.sbs | sb-info\n"
                "fir --pass 2kHz --stop 3kHz --atten 60 --explain tone.sbs -o smooth.sbs",
    .options = options,
    .settings_size = sizeof(fir_settings),
    .defaults = &(const fir_settings){.decimation = {1, 1}},
    .check = check,
    .build = build,
    .designs_taps = true,
};
