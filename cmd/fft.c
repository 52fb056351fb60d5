#include "stage/fft.h"
#include "base/limits.h"
#include "cli/firmware_options.h"

typedef struct {
    sb_fft_options fft;
    bool inverse;
    sb_firmware_settings integer;
} fft_settings;

static const char *const order_synonyms[] = {"shifted", "centered", "centred", "centered", NULL};

#define AT(field) offsetof(fft_settings, field)

static const sb_option options[] = {
    {"size", "N", "points per transform (default: that of the pfs before)", sb_as_integer,
     AT(fft.size), .min = 1, .max = SB_MAX_TRANSFORM},
    {"pair", NULL, "transform real inputs two at a time, for `separate`", sb_as_switch,
     AT(fft.pair), .excludes = "inverse"},
    {"nyquist", NULL, "keep bin N/2 of real input too", sb_as_switch, AT(fft.nyquist)},
    {"order", "ORDER", "the order of the bins (default natural)", sb_as_choice, AT(fft.order),
     .choices = sb_order_names, .synonyms = order_synonyms},
    {"inverse", NULL, "undo fft, with the factor 1/N", sb_as_switch, AT(inverse)},
    {.group = sb_firmware_option_table, .offset = AT(integer)},
    {0},
};

static bool check(void *settings, sb_context *context, sb_error *err) {
    fft_settings *s = settings;
    s->fft.pair_if_real = context->preset;
    if (s->inverse && s->integer.fft.rules.bits)
        return sb_refuse(err, "--inverse has no integer form; leave out --bits, or the preset");
    return sb_start_firmware(&s->integer, context, err);
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    const fft_settings *s = settings;
    if (s->integer.fft.rules.bits)
        return sb_add_integer_fft(chain, &s->fft, &s->integer.fft, err);
    return (s->inverse ? sb_add_inverse_fft : sb_add_fft)(chain, &s->fft, err);
}

static bool finish(void *settings, bool succeeded, sb_error *err) {
    return sb_finish_dumps(&((fft_settings *)settings)->integer, succeeded, err);
}

const sb_tool tool_fft = {
    .name = "fft",
    .summary = "the Fourier transform of each block",
    .purpose = SB_FILTERS,
    .description =
        "Takes the plain, unscaled DFT of each block of N steps, for any N. Complex input\n"
        "gives N channels, and real input N/2. Blocks start at multiples of N, and\n"
        "incomplete ones at either end are dropped. With --bits it is the radix-2\n"
        "transform of the APERTIF and CASPER firmware.",
    .examples =
        "wg --rate 1M --inputs 2 --tone 200k --samples 10000 -o tone.sbs\n"
        "fft --size 1000 tone.sbs | detect --integrate all | sb-plot\n"
        "pfs --size 64 tone.sbs | fft --pair | separate | sb-info\n"
        "fft --size 100 --nyquist tone.sbs | fft --inverse | sb-diff --snr 120 tone.sbs -\n"
        "requant --bits 8 tone.sbs | fft --size 64 --bits 18 --dump-stage 3:third.sbs | sb-info",
    .options = options,
    .settings_size = sizeof(fft_settings),
    .defaults = &(fft_settings){.integer = SB_FIRMWARE_DEFAULTS},
    .check = check,
    .build = build,
    .finish = finish,
};
