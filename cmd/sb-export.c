#include "cli/memory_options.h"
#include "cli/tool.h"
#include "format/export.h"

typedef struct {
    const char *format;
    sb_export export;
    sb_memory_options memory;
} settings;

#define AT(field) offsetof(settings, export.field)

static const sb_option options[] = {
    {"format", "F", "the file's format (default: by the name after -o)", sb_as_text,
     offsetof(settings, format)},
    {"codes", NULL, "write the integer codes instead of their values", sb_as_switch, AT(codes),
     .excludes = "bits"},
    {"bits", "B", "round the values to integers of this width", sb_as_integer, AT(bits), .min = 1,
     .max = 64},
    {"flags", "FILE.npy", "also write a mask, true where a sample is flagged", sb_as_text,
     AT(mask_path)},
    {"max-gap", "N|TIME", "the longest gap to write as zeros (default 2^28 numbers)", sb_as_span,
     AT(max_gap)},
    {.group = sb_memory_export_table, .offset = offsetof(settings, memory)},
    {0},
};

static bool check(void *given, sb_context *context, sb_error *err) {
    settings *chosen = given;
    sb_export *export = &chosen->export;
    export->memory = sb_memory_if_given(&chosen->memory);
    export->pool = context->pool;
    export->log = &context->log;
    return sb_export_plan(export, chosen->format, &context->output_path, err);
}

static sb_sink *open_sink(const void *given, sb_context *context, sb_error *err) {
    sb_export export = ((const settings *)given)->export;
    export.output = sb_context_output(context, err);
    return export.output ? sb_export_open(&export, err) : NULL;
}

const sb_tool tool_sb_export = {
    .name = "sb-export",
    .summary = "write a stream as another program's file",
    .purpose = SB_CONVERTS,
    .description =
        "Writes npy, raw, text, csv, wav, flac, sigmf, fil, dada, cu8, cs8, cs16, cf32, bfu\n"
        "and memory files, with the rate, time and frequency where the format has room\n"
        "for them; see subband-formats(5). An .npy has axes (time, input, channel). Gaps\n"
        "become zeros. Rounding to integers saturates, and says how often.",
    .examples = "wg --rate 1M --freq 1420M --complex --noise 0.1 --samples 65536 -o noise.sbs\n"
                "sb-export -o noise.sigmf-meta noise.sbs\n"
                "ospfb --size 64 noise.sbs | sb-export -o bands.npy --flags flags.npy\n"
                "ospfb --size 64 noise.sbs | detect --integrate 16 | sb-export -o noise.fil",
    .options = options,
    .settings_size = sizeof(settings),
    .check = check,
    .open_sink = open_sink,
};
