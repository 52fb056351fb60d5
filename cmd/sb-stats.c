#include "cli/tool.h"
#include "inspect/stats.h"

typedef sb_stats_options settings;

static const sb_option options[] = {
    {"every", "T", "report on each interval: seconds, or such as 10ms (default: at the end)",
     sb_as_duration, offsetof(settings, every)},
    {"states", NULL, "list how often each code occurs, for up to 16 bits", sb_as_switch,
     offsetof(settings, all_states)},
    {"prbs", NULL, "check for the pattern of wg --prbs, at any delay", sb_as_switch,
     offsetof(settings, prbs), .excludes = "counter"},
    {"counter", NULL, "check for the pattern of wg --counter, at any delay", sb_as_switch,
     offsetof(settings, counter)},
    {"json", NULL, "print a line of JSON for each report", sb_as_switch, offsetof(settings, json)},
    {0},
};

static sb_sink *open_sink(const void *given, sb_context *context, sb_error *err) {
    sb_output *output = sb_context_output(context, err);
    return output ? sb_stats_open(context->pool, output, given, &context->log, err) : NULL;
}

const sb_tool tool_sb_stats = {
    .name = "sb-stats",
    .summary = "measure power, DC offset and states, and check test patterns",
    .purpose = SB_INSPECTS,
    .description = "Prints the power, DC offset, peak, state counts and share flagged of each\n"
                   "input and channel. Flagged samples are left out, unless they are only\n"
                   "saturated. With --prbs or --counter, an error in the pattern gives exit 1.",
    .examples = "wg --rate 1M --duration 20ms --inputs 2 --noise 0.15 --bits 3 | sb-stats\n"
                "wg --rate 1M --duration 20ms --bits 8 --prbs | sb-stats --prbs --every 10ms",
    .options = options,
    .settings_size = sizeof(settings),
    .open_sink = open_sink,
};
