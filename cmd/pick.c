#include "stage/pick.h"
#include "base/limits.h"
#include "cli/tool.h"

typedef struct {
    sb_lane_choice lanes;
    sb_quantity from;
    int64_t samples;
    sb_ratio duration;
    bool valid;
} settings;

static const settings defaults = {.samples = -1};

static const sb_option options[] = {
    {"input", "LIST", "keep these inputs, in this order", sb_as_list,
     offsetof(settings, lanes.inputs)},
    {"channel", "LIST", "keep these channels, in this order", sb_as_list,
     offsetof(settings, lanes.channels)},
    {"zero", "LIST", "blank these channels", sb_as_list, offsetof(settings, lanes.zeroed)},
    {"from", "INDEX|TIME", "start at an index, a time after the epoch, or a UTC date", sb_as_moment,
     offsetof(settings, from)},
    {"samples", "N", "stop after N steps, gaps included", sb_as_integer,
     offsetof(settings, samples), .max = SB_MAX_INDEX, .excludes = "duration"},
    {"duration", "T", "stop after this time", sb_as_duration, offsetof(settings, duration)},
    {"valid", NULL, "drop the steps in which a kept sample is flagged", sb_as_switch,
     offsetof(settings, valid)},
    {0},
};

static bool build(const void *given, sb_chain *chain, sb_error *err) {
    const settings *chosen = given;
    const sb_lane_choice *lanes = &chosen->lanes;
    sb_range range = {chosen->from, {chosen->duration, SB_SECONDS}};
    if (chosen->samples >= 0)
        range.length = (sb_quantity){sb_whole(chosen->samples), SB_NO_UNIT};
    bool has_range = sb_has_value(range.from.value) || sb_has_value(range.length.value);
    bool has_lanes = lanes->inputs.count || lanes->channels.count || lanes->zeroed.count;
    if (!has_range && !has_lanes && !chosen->valid)
        sb_explain(chain->log, "keeping everything");
    return (!has_range || sb_pick_range(chain, range, err)) &&
           (!has_lanes || sb_pick_lanes(chain, lanes, err)) &&
           (!chosen->valid || sb_pick_valid(chain, err));
}

const sb_tool tool_pick = {
    .name = "pick",
    .summary = "keep some inputs, channels or times",
    .purpose = SB_ARRANGES,
    .description = "Keeps part of a stream. Samples keep their index, time, frequency and codes.\n"
                   "Lists count from 0, like 1-8, 0,2,5 or 2-20:2, and may repeat or reorder.\n"
                   "With --samples or --duration it stops reading at the end of the range, so it\n"
                   "also ends an endless stream.",
    .examples = "wg --rate 1M --inputs 2 --noise 0.1 | pick --from 2ms --duration 5ms -o cut.sbs\n"
                "ospfb --size 16 cut.sbs | pick --input 1 --channel 2-5 --valid | sb-info",
    .options = options,
    .settings_size = sizeof(settings),
    .defaults = &defaults,
    .build = build,
};
