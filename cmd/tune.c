#include "stage/tune.h"
#include "cli/sum_options.h"
#include "cli/tool.h"

#define AT(field) offsetof(sb_tune_options, field)

static const sb_option options[] = {
    {"center", "F[,F...]", "sky frequencies to move to 0 Hz; one output channel each", sb_as_ratios,
     AT(centers)},
    {"grid-offset", "F", "instead, move baseband F to 0 Hz in every channel", sb_as_frequency,
     AT(grid_offset), .excludes = "center"},
    {"center-step", "F", "round the oscillator to a multiple of F", sb_as_rate, AT(step)},
    {.group = sb_sum_option_table, .offset = AT(integer)},
    {.group = sb_phasor_option_table, .offset = AT(integer)},
    {0},
};

static bool check(void *settings, sb_context *context, sb_error *err) {
    (void)context;
    const sb_tune_options *s = settings;
    if (!s->centers.count && !sb_has_value(s->grid_offset))
        return sb_refuse(err, "no frequency is given; use --center F or --grid-offset F");
    return sb_check_sum_options(&s->integer, err);
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    return sb_add_tune(chain, settings, err);
}

const sb_tool tool_tune = {
    .name = "tune",
    .summary = "move a frequency to 0 Hz",
    .purpose = SB_FILTERS,
    .description =
        "Multiplies by an oscillator that takes its phase from each sample's time, and so\n"
        "never drifts. The output is complex, at the same rate, and is not filtered:\n"
        "follow it with cic, fir or halfband, or use dbbc, which does both.",
    .examples = "wg --rate 98M --complex --inputs 2 --tone 20.1M --samples 65536 -o sky.sbs\n"
                "tune --center 20M sky.sbs | fir --decimate 16 | sb-info\n"
                "tune --center 20M,38M --center-step 98M/1024 sky.sbs | sb-info",
    .options = options,
    .settings_size = sizeof(sb_tune_options),
    .check = check,
    .build = build,
};
