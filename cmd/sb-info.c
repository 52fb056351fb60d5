#include "cli/tool.h"
#include "inspect/census.h"

typedef struct {
    bool json;
} settings;

static const sb_option options[] = {
    {"json", NULL, "print JSON, for scripts", sb_as_switch, offsetof(settings, json)},
    {0},
};

static sb_sink *open_sink(const void *given, sb_context *context, sb_error *err) {
    const settings *chosen = given;
    sb_output *output = sb_context_output(context, err);
    if (!output)
        return NULL;
    sb_explain(&context->log, "reading to the end, to check every frame and count what is there");
    return sb_census_open(context->pool, output, chosen->json ? sb_census_json : sb_census_text,
                          err);
}

const sb_tool tool_sb_info = {
    .name = "sb-info",
    .summary = "describe a stream",
    .purpose = SB_INSPECTS,
    .description = "Reads a stream to its end, and prints its type, time and frequencies, with\n"
                   "counts of its samples, flags, gaps and marks. A stream that is damaged or\n"
                   "unfinished is described as far as it goes, and the exit status is then 1.",
    .examples = "wg --rate 1M --duration 10ms --noise 0.1 --mark 4ms -o noise.sbs\n"
                "sb-info noise.sbs\n"
                "sb-info --json noise.sbs",
    .options = options,
    .settings_size = sizeof(settings),
    .open_sink = open_sink,
};
