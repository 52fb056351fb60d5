#include "cli/packet_options.h"
#include "format/vdif_list.h"
#include "format/vdif_source.h"

typedef struct {
    sb_vdif_reading vdif;
    sb_feed_options feed;
    bool list;
} settings;

#define VDIF(member) offsetof(settings, vdif.member)

static const sb_option options[] = {
    {"rate", "R", "samples a second (default: from the headers or a change of second)", sb_as_rate,
     VDIF(rate)},
    {"freq", "F[,F...]", "sky frequency of the first channel's 0 Hz, or of each (default 0)",
     sb_as_ratios, VDIF(frequencies)},
    {"sideband", "NAME", "which way the sky frequency runs (default usb)", sb_as_choice,
     VDIF(sideband), .choices = (const char *const[]){"usb", "lsb", NULL}},
    {"levels", "READER", "whose values the codes get (default baseband)", sb_as_choice,
     VDIF(levels), .choices = sb_vdif_level_names},
    {"select", "LIST", "VDIF thread ids, in the order of the inputs (default: all)", sb_as_list,
     VDIF(threads)},
    {"ignore-leap-seconds", NULL, "for a recorder that counts 86400 seconds in every day",
     sb_as_switch, VDIF(ignore_leap_seconds)},
    {"list", NULL, "print the headers and what is odd about them, instead", sb_as_switch,
     offsetof(settings, list),
     .excludes = "rate freq sideband levels select ignore-leap-seconds window"},
    {.group = sb_feed_option_table, .offset = offsetof(settings, feed)},
    {0},
};

static sb_source *open_source(const void *given, sb_context *context, sb_error *err) {
    const settings *s = given;
    sb_feed *feed = sb_context_feed(context, &sb_vdif_rules, &s->feed, err);
    return feed ? sb_vdif_open(context->pool, feed, &s->vdif, err) : NULL;
}

static bool lists(const void *given) {
    return ((const settings *)given)->list;
}

static bool list(const void *given, sb_context *context, sb_error *err) {
    const settings *s = given;
    sb_feed *feed = sb_context_feed(context, &sb_vdif_rules, &s->feed, err);
    sb_output *output = feed ? sb_context_output(context, err) : NULL;
    return output && sb_vdif_list(context->pool, feed, output, err);
}

const sb_tool tool_vdif_unpack = {
    .name = "vdif-unpack",
    .summary = "read VDIF from a file, a pipe or UDP",
    .purpose = SB_CONVERTS,
    .description = "Turns VDIF frames into a stream of integer codes, with its rate and UTC time.\n"
                   "Threads become inputs, by rising id. Frames may come in any order; those that\n"
                   "are lost or invalid become flagged zeros in their own input.",
    .examples = "wg --rate 32M --inputs 2 --noise 0.1 --duration 5ms | vdif-pack -o noise.vdif\n"
                "vdif-unpack --freq 1650M noise.vdif | sb-info\n"
                "vdif-unpack --list noise.vdif",
    .options = options,
    .settings_size = sizeof(settings),
    .open_source = open_source,
    .run = list,
    .runs_alone = lists,
};
