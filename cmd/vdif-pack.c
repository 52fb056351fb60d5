#include "cli/packet_options.h"
#include "format/vdif_header.h"
#include "format/vdif_sink.h"
#include "stage/payload_codes.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    int64_t bits;
    sb_vdif_levels levels;
    sb_vdif_writing vdif;
    sb_outlet_options outlet;
} settings;

static bool as_station(const sb_option *option, const char *text, void *field, sb_pool *pool,
                       sb_error *err) {
    const unsigned char *letters = (const unsigned char *)text;
    int64_t number;
    (void)option, (void)pool;
    if (strlen(text) == 2 && isalnum(letters[0]) && isgraph(letters[1]) &&
        !(isdigit(letters[0]) && isdigit(letters[1])))
        number = letters[0] << 8 | letters[1];
    else if (!sb_parse_integer(text, 0, UINT16_MAX, &number, err))
        return sb_refuse(err, "'%.40s' is neither two letters nor a number up to 65535", text);
    *(uint32_t *)field = (uint32_t)number;
    return true;
}

#define VDIF(member) offsetof(settings, vdif.member)

static const sb_option options[] = {
    {"bits", "B", "bits in each number (default: 2, or those of integer input)", sb_as_integer,
     offsetof(settings, bits), 1, 32},
    {"levels", "READER", "whose zero point to level for (default baseband)", sb_as_choice,
     offsetof(settings, levels), .choices = sb_vdif_level_names},
    {"station", "XX", "two letters, or a number (default 0)", as_station, VDIF(station)},
    {"payload", "BYTES", "data in a frame (default: the most up to 8192 that fit)", sb_as_integer,
     VDIF(payload_bytes), 1, SB_VDIF_MAX_PAYLOAD},
    {"edv", "N", "extended header (default: 1, which states the rate, if it can)", sb_as_choice,
     VDIF(edv), SB_EDV_0, .choices = (const char *const[]){"0", "1", "3", NULL}},
    {"legacy", NULL, "write 16-byte headers", sb_as_switch, VDIF(legacy), .excludes = "edv"},
    {"thread-per-channel", NULL, "give each channel of each input its own thread", sb_as_switch,
     VDIF(thread_per_channel)},
    {.group = sb_outlet_option_table, .offset = offsetof(settings, outlet)},
    {0},
};

static bool build(const void *given, sb_chain *chain, sb_error *err) {
    const settings *s = given;
    int had = sb_chain_header(chain)->bits;
    if (!s->bits && had > 32)
        return sb_refuse(err, "VDIF holds at most 32 bits, not %d; give --bits", had);
    int bits = s->bits ? (int)s->bits : had ? had : 2;
    return sb_chain_need_codes(chain, bits, sb_vdif_is_half_step(bits, s->levels), err);
}

static sb_sink *open_sink(const void *given, sb_context *context, sb_error *err) {
    const settings *s = given;
    sb_outlet *outlet = sb_context_outlet(context, &s->outlet, err);
    return outlet ? sb_vdif_sink_open(context->pool, outlet, &s->vdif, &context->log, err) : NULL;
}

const sb_tool tool_vdif_pack = {
    .name = "vdif-pack",
    .summary = "write VDIF to a file, a pipe or UDP",
    .purpose = SB_CONVERTS,
    .description = "Packs voltages into VDIF frames. Inputs become threads. Samples are levelled\n"
                   "for Gaussian noise, unless they are already codes of the right depth. Frames\n"
                   "that hold flagged or missing samples are marked invalid.",
    .examples = "wg --rate 32M --inputs 2 --noise 0.1 --duration 5ms -o noise.sbs\n"
                "vdif-pack --bits 2 --station Ef noise.sbs -o noise.vdif\n"
                "vdif-pack --bits 8 --edv 3 noise.sbs | vdif-unpack --list",
    .options = options,
    .settings_size = sizeof(settings),
    .build = build,
    .open_sink = open_sink,
};
