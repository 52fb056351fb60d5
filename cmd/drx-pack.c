#include "cli/packet_options.h"
#include "format/drx_sink.h"

typedef struct {
    const char *tag;
    int64_t enable;
    double step;
    sb_outlet_options outlet;
} settings;

static const sb_option options[] = {
    {"tag", "N", "64 bits to put in every frame (default: the stream's own, or 0)", sb_as_drx_tag,
     offsetof(settings, tag)},
    {"enable", "0|1", "with 0, frames are empty and say so (default 1)", sb_as_integer,
     offsetof(settings, enable), 0, 1},
    {"step", "X", "the value of a voltage code (default 2^-19; integers keep their codes)",
     sb_as_drx_step, offsetof(settings, step)},
    {.group = sb_outlet_option_table, .offset = offsetof(settings, outlet)},
    {0},
};

static bool build(const void *given, sb_chain *chain, sb_error *err) {
    const settings *s = given;
    return sb_add_drx_state(chain, s->tag, s->enable, err);
}

static sb_sink *open_sink(const void *given, sb_context *context, sb_error *err) {
    const settings *s = given;
    sb_outlet *outlet = sb_context_outlet(context, &s->outlet, err);
    return outlet ? sb_drx_sink_open(context->pool, outlet, s->step, &context->log, err) : NULL;
}

const sb_tool tool_drx_pack = {
    .name = "drx-pack",
    .summary = "write the frames of the LWA's digital receiver",
    .purpose = SB_CONVERTS,
    .description =
        "Packs 4096-channel spectra into DRX frames: complex voltages as 32-bit pairs, or\n"
        "detected powers as 64-bit sums. The tuning, the bandwidth mode and the number of\n"
        "spectra summed are worked out from the stream.",
    .examples = "wg --rate 12.25M --complex --freq 49M --noise 0.1 --samples 65536 -o band.sbs\n"
                "fft --size 4096 band.sbs | drx-pack --tag 7 -o voltages.drx\n"
                "fft --size 4096 band.sbs | detect --integrate 8 | drx-pack -o powers.drx",
    .options = options,
    .settings_size = sizeof(settings),
    .defaults = &(const settings){.enable = 1},
    .build = build,
    .open_sink = open_sink,
    .steered = "tag enable",
};
