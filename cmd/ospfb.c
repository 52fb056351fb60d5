#include "base/limits.h"
#include "cli/bank_options.h"
#include "cli/sum_options.h"
#include "cli/tool.h"
#include "stage/ospfb_integer.h"

typedef struct {
    sb_ospfb_options ospfb;
    sb_sum_options integer;
} ospfb_settings;

#define AT(field) offsetof(ospfb_settings, ospfb.field)

static const sb_option options[] = {
    {"decimate", "P[/Q]", "input rate over output rate (default N)", sb_as_factor, AT(decimation),
     .excludes = "oversample"},
    {"oversample", "A/B", "output rate over channel spacing, instead", sb_as_factor,
     AT(oversampling)},
    {"phase", "P", "output 0 has its newest tap at input P/Q (default 0)", sb_as_integer, AT(phase),
     .min = -SB_MAX_TAPS, .max = SB_MAX_TAPS},
    {"channel", "LIST", "give only these channels, in this order", sb_as_list, AT(channels),
     .excludes = "inner"},
    {"nyquist", NULL, "keep channel N/2 of real input too", sb_as_switch, AT(nyquist)},
    {"inner", NULL, "behind another ospfb, give only the channels that tile the band", sb_as_switch,
     AT(inner)},
    {"grid-offset", "F", "move every channel up by F Hz", sb_as_frequency, AT(grid_offset)},
    {.group = sb_bank_option_table, .offset = AT(bank)},
    {.group = sb_sum_option_table, .offset = offsetof(ospfb_settings, integer)},
    {.group = sb_phasor_option_table, .offset = offsetof(ospfb_settings, integer)},
    {0},
};

static bool check(void *settings, sb_context *context, sb_error *err) {
    (void)context;
    const ospfb_settings *s = settings;
    return sb_check_bank_options(&s->ospfb.bank, err) && sb_check_sum_options(&s->integer, err);
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    const ospfb_settings *s = settings;
    return s->integer.rules.bits ? sb_add_integer_ospfb(chain, &s->ospfb, &s->integer, err)
                                 : sb_add_ospfb(chain, &s->ospfb, err);
}

const sb_tool tool_ospfb = {
    .name = "ospfb",
    .summary = "a polyphase filterbank, oversampled by any fraction",
    .purpose = SB_FILTERS,
    .description =
        "Cuts each channel into N, or a real one into N/2, and decimates by P/Q. The\n"
        "default filter has 90 dB of rejection; when the channels are oversampled it is\n"
        "also flat up to their edges. Phases refer to each sample's own time.",
    .examples = "wg --rate 64M --tone 10.2M --noise 0.01 --duration 2ms -o tone.sbs\n"
                "ospfb --size 64 --oversample 4/3 --explain tone.sbs -o coarse.sbs\n"
                "ospfb --size 32 --inner coarse.sbs | detect --integrate all | sb-plot\n"
                "wg --preset alma --noise 0.1 --duration 10us | ospfb --preset alma | sb-info",
    .options = options,
    .settings_size = sizeof(ospfb_settings),
    .check = check,
    .build = build,
    .designs_taps = true,
};
