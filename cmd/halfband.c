#include "stage/halfband.h"
#include "cli/filter_options.h"
#include "cli/sum_options.h"
#include "cli/tool.h"

#define AT(field) offsetof(sb_halfband_options, field)

static const sb_option options[] = {
    {"stages", "K", "halve or double the rate K times (default 1)", sb_as_integer, AT(stages),
     .min = 1, .max = 16},
    {"interpolate", NULL, "double the rate", sb_as_switch, AT(interpolate),
     .excludes = "to-real to-complex"},
    {"to-real", NULL, "complex to real upper sideband, at twice the rate", sb_as_switch,
     AT(to_real), .excludes = "to-complex stages"},
    {"to-complex", NULL, "real to complex, at half the rate", sb_as_switch, AT(to_complex),
     .excludes = "stages"},
    {.group = sb_filter_option_table, .offset = AT(filter)},
    {.group = sb_sum_option_table, .offset = AT(integer)},
    {.group = sb_phasor_option_table, .offset = AT(integer)},
    {0},
};

static bool check(void *settings, sb_context *context, sb_error *err) {
    (void)context;
    const sb_halfband_options *s = settings;
    if (s->integer.twiddle_bits && !s->to_real && !s->to_complex)
        return sb_refuse(err, "--twiddle-bits has no effect without --to-real or --to-complex");
    return sb_check_sum_options(&s->integer, err);
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    return sb_add_halfband(chain, settings, err);
}

const sb_tool tool_halfband = {
    .name = "halfband",
    .summary = "halve or double the rate, or go between real and complex",
    .purpose = SB_FILTERS,
    .description =
        "Decimates every input and channel by 2, with a filter in which every second tap\n"
        "is zero and costs nothing. By default it passes up to 0.4 of the lower of the\n"
        "two rates, and is 80 dB down from 0.6.",
    .examples = "wg --rate 64M --tone 3M --samples 65536 -o tone.sbs\n"
                "halfband --stages 3 tone.sbs | sb-info\n"
                "halfband --to-complex tone.sbs | halfband --to-real | sb-info",
    .options = options,
    .settings_size = sizeof(sb_halfband_options),
    .defaults = &(const sb_halfband_options){.stages = 1},
    .check = check,
    .build = build,
    .designs_taps = true,
};
