#include "cli/packet_options.h"
#include "format/pulsar.h"
#include "stage/payload_codes.h"

static const sb_option options[] = {{.group = sb_outlet_option_table}, {0}};

static bool build(const void *given, sb_chain *chain, sb_error *err) {
    (void)given;
    return sb_chain_need_codes(chain, 8, true, err);
}

static sb_sink *open_sink(const void *given, sb_context *context, sb_error *err) {
    sb_outlet *outlet = sb_context_outlet(context, given, err);
    return outlet ? sb_pulsar_sink_open(context->pool, outlet, &context->log, err) : NULL;
}

const sb_tool tool_pulsar_pack = {
    .name = "pulsar-pack",
    .summary = "write UniBoard's numbered pulsar packets",
    .purpose = SB_CONVERTS,
    .description = "Packs two polarisations of 1 to 16 complex channels into numbered packets of\n"
                   "8 KiB. Samples are levelled for Gaussian noise, unless they are 8-bit codes.\n"
                   "A packet that would hold flagged or missing samples is left out.",
    .examples = "wg --rate 20M --complex --inputs 2 --noise 0.1 --samples 8192 -o beam.sbs\n"
                "pulsar-pack beam.sbs -o beam.packets",
    .options = options,
    .settings_size = sizeof(sb_outlet_options),
    .build = build,
    .open_sink = open_sink,
};
