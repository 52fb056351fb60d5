#include "stage/cic.h"
#include "base/limits.h"
#include "cli/sum_options.h"
#include "cli/tool.h"

typedef struct {
    int64_t decimation, stages;
    sb_sum_options integer;
} cic_settings;

#define AT(field) offsetof(cic_settings, field)

static const sb_option options[] = {
    {"decimate", "R", "input rate over output rate", sb_as_integer, AT(decimation), .min = 1,
     .max = SB_MAX_FACTOR},
    {"stages", "K", "pairs of integrator and comb (default 4)", sb_as_integer, AT(stages), .min = 1,
     .max = SB_MOST_CIC_STAGES},
    {.group = sb_sum_option_table, .offset = AT(integer)},
    {0},
};

static bool check(void *settings, sb_context *context, sb_error *err) {
    (void)context;
    const cic_settings *s = settings;
    if (!s->decimation)
        return sb_refuse(err, "no decimation is given; use --decimate R");
    return sb_check_sum_options(&s->integer, err);
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    const cic_settings *s = settings;
    return sb_add_cic(chain, s->decimation, s->stages, &s->integer, err);
}

const sb_tool tool_cic = {
    .name = "cic",
    .summary = "decimate with a cascaded integrator-comb filter",
    .purpose = SB_FILTERS,
    .description = "Takes K running means of R samples, one after another, and keeps every R-th\n"
                   "result. The gain at 0 Hz is 1. A fir that follows corrects the droop. With\n"
                   "--bits the sums are those of hardware with wrapping integrators.",
    .examples = "wg --rate 98M --complex --bits 16 --noise 0.1 --samples 65536 -o noise.sbs\n"
                "cic --decimate 16 --stages 8 noise.sbs | fir --decimate 4 | sb-info\n"
                "cic --decimate 64 --stages 8 --bits 64 --explain noise.sbs -o exact.sbs",
    .options = options,
    .settings_size = sizeof(cic_settings),
    .defaults = &(const cic_settings){.stages = 4},
    .check = check,
    .build = build,
    .designs_taps = true,
};
