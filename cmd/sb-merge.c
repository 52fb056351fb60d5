#include "cli/tool.h"
#include "inspect/merge.h"

typedef struct {
    sb_axis along;
} settings;

static const char *const axes[] = {"inputs", "channels", NULL};

static const sb_option options[] = {
    {"along", "AXIS", "what the streams add to (default inputs)", sb_as_choice,
     offsetof(settings, along), .choices = axes},
    {0},
};

static bool check(void *given, sb_context *context, sb_error *err) {
    (void)given;
    return context->operand_count ||
           sb_refuse(err, "name the streams to merge; write - for standard input");
}

static sb_source *open_source(const void *given, sb_context *context, sb_error *err) {
    const settings *chosen = given;
    return sb_merge_open(context->pool, context->operands, context->operand_count, chosen->along,
                         &context->log, err);
}

const sb_tool tool_sb_merge = {
    .name = "sb-merge",
    .summary = "join streams side by side",
    .purpose = SB_ARRANGES,
    .description = "Joins streams of one rate into one with more inputs or more channels. They\n"
                   "are matched by time, and what one of them lacks becomes flagged zeros, or\n"
                   "the nearest code. The output is indexed as the first stream is.",
    .examples = "wg --rate 1M --samples 10k --tone 100k --freq 1400M -o low.sbs\n"
                "wg --rate 1M --samples 10k --noise 0.1 --freq 1420M -o high.sbs\n"
                "sb-merge --along channels low.sbs high.sbs | sb-info",
    .operands = "FILE...",
    .options = options,
    .settings_size = sizeof(settings),
    .check = check,
    .open_source = open_source,
};
