#include "stage/ppscheck.h"
#include "cli/tool.h"

typedef struct {
    sb_ratio period;
} settings;

static const sb_option options[] = {
    {"period", "T", "the time between marks: seconds, or such as 48ms", sb_as_duration,
     offsetof(settings, period)},
    {0},
};

static bool check(void *given, sb_context *context, sb_error *err) {
    (void)context;
    const settings *chosen = given;
    return chosen->period.num > 0 ||
           sb_refuse(err, "this needs the time between marks, above 0; give it like --period 1s");
}

static bool build(const void *given, sb_chain *chain, sb_error *err) {
    const settings *chosen = given;
    return sb_add_ppscheck(chain, chosen->period, err);
}

const sb_tool tool_ppscheck = {
    .name = "ppscheck",
    .summary = "flag data whose time marks slip or are missing",
    .purpose = SB_ARRANGES,
    .description = "Flags the steps before the first mark, and those from a slipped or missed\n"
                   "mark until two marks are again exactly one period apart. Samples and marks\n"
                   "pass unchanged. Slips and misses are counted on standard error.",
    .examples = "wg --rate 1M --first 1000 --duration 0.2s --noise 0.1 --mark 48ms -o marked.sbs\n"
                "ppscheck --period 48ms marked.sbs | sb-info",
    .options = options,
    .settings_size = sizeof(settings),
    .check = check,
    .build = build,
};
