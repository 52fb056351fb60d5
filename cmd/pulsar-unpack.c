#include "cli/packet_options.h"
#include "format/pulsar.h"

typedef struct {
    sb_pulsar_reading pulsar;
    sb_feed_options feed;
} settings;

#define PULSAR(member) offsetof(settings, pulsar.member)

static const sb_option options[] = {
    {"channels", "K", "complex channels in each polarisation (required)", sb_as_integer,
     PULSAR(channels), 1, SB_PULSAR_MAX_CHANNELS},
    {"rate", "R", "samples a second in each channel (required)", sb_as_rate, PULSAR(rate)},
    {"start", "UTC", "the time of packet 0 (default 2000-01-01)", sb_as_utc, PULSAR(start)},
    {"freq", "F[,F...]", "sky frequency of the first channel's centre, or of each (default 0)",
     sb_as_ratios, PULSAR(frequencies)},
    {.group = sb_feed_option_table, .offset = offsetof(settings, feed)},
    {0},
};

static bool check(void *given, sb_context *context, sb_error *err) {
    const settings *s = given;
    (void)context;
    return (s->pulsar.channels && sb_has_value(s->pulsar.rate)) ||
           sb_refuse(err, "the packets hold only a number and samples; give --channels and --rate");
}

static sb_source *open_source(const void *given, sb_context *context, sb_error *err) {
    const settings *s = given;
    sb_feed *feed = sb_context_feed(context, &sb_pulsar_rules, &s->feed, err);
    return feed ? sb_pulsar_open(context->pool, feed, &s->pulsar, err) : NULL;
}

const sb_tool tool_pulsar_unpack = {
    .name = "pulsar-unpack",
    .summary = "read UniBoard's numbered pulsar packets",
    .purpose = SB_CONVERTS,
    .description = "Turns numbered 8 KiB packets into a stream of two inputs of complex 8-bit\n"
                   "channels. Packets may come in any order; those that are lost become flagged\n"
                   "zeros.",
    .examples = "wg --rate 20M --complex --inputs 2 --noise 0.1 --samples 8192 -o beam.sbs\n"
                "pulsar-pack beam.sbs | pulsar-unpack --channels 1 --rate 20M | sb-info",
    .options = options,
    .settings_size = sizeof(settings),
    .check = check,
    .open_source = open_source,
};
