#include "cli/packet_options.h"
#include "format/drx_header.h"
#include "format/drx_source.h"

typedef struct {
    sb_drx_reading drx;
    sb_feed_options feed;
} settings;

#define DRX(member) offsetof(settings, drx.member)

static const sb_option options[] = {
    {"tag", "N", "read only the frames with this tag", sb_as_drx_tag, DRX(tag)},
    {"start", "UTC", "the time of frame 0 (default 2000-01-01)", sb_as_utc, DRX(start)},
    {"freq", "F", "the sky frequency of tuning 0 (default 0)", sb_as_frequency, DRX(frequency)},
    {"step", "X", "the value of a voltage code (default 2^-19)", sb_as_drx_step, DRX(step)},
    {.group = sb_feed_option_table, .offset = offsetof(settings, feed)},
    {0},
};

static sb_source *open_source(const void *given, sb_context *context, sb_error *err) {
    const settings *s = given;
    sb_feed *feed = sb_context_feed(context, &sb_drx_rules, &s->feed, err);
    return feed ? sb_drx_open(context->pool, feed, &s->drx, err) : NULL;
}

const sb_tool tool_drx_unpack = {
    .name = "drx-unpack",
    .summary = "read the frames of the LWA's digital receiver",
    .purpose = SB_CONVERTS,
    .description =
        "Turns DRX frames into a stream of 4096-channel spectra, of voltages or of mean\n"
        "powers. Frames that are lost or invalid become flagged zeros, and a change in\n"
        "the receiver's state starts a new segment.",
    .examples = "wg --rate 12.25M --complex --freq 49M --noise 0.1 --samples 65536 -o band.sbs\n"
                "fft --size 4096 band.sbs | drx-pack -o voltages.drx\n"
                "drx-unpack --start 2026-03-01T12:00:00 voltages.drx | sb-info",
    .options = options,
    .settings_size = sizeof(settings),
    .open_source = open_source,
};
