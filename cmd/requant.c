#include "stage/requant.h"
#include "cli/code_options.h"
#include "cli/integer_options.h"
#include "cli/tool.h"
#include "format/taps_file.h"

typedef struct {
    sb_requant_options requant;
    int64_t drop;
} settings;

enum { NO_DROP = -100 };

#define AT(field) offsetof(settings, requant.field)

static bool as_gains_file(const sb_option *option, const char *path, void *field, sb_pool *pool,
                          sb_error *err) {
    (void)option;
    sb_taps file;
    sb_ratio *gains = sb_read_taps(pool, path, &file, err)
                          ? sb_alloc(pool, file.count, sizeof *gains, err)
                          : NULL;
    if (!gains)
        return false;
    for (size_t i = 0; i < file.count; i++)
        if (!sb_has_value(gains[i] = sb_from_double(file.values[i])))
            return sb_fail(err, "%s: a gain of %g is out of range; keep within 1e-20 to 1e20", path,
                           file.values[i]);
    *(sb_ratios *)field = (sb_ratios){gains, file.count};
    return true;
}

static const sb_option options[] = {
    {"bits", "B", "width of the codes", sb_as_integer, AT(code.integer.bits), .min = 1, .max = 64},
    {.group = sb_quantizer_option_table, .offset = AT(code)},
    {"gain", "G[,G...]", "multiply by this; a list has one for each channel (default 1)",
     sb_as_ratios, AT(gain), .excludes = "shift scale"},
    {"gains", "FILE", "take that list from a file", as_gains_file, AT(gain),
     .excludes = "gain shift scale auto drop"},
    {"shift", "S[,S...]", "multiply by 2^S", sb_as_ratios, AT(shift)},
    {"scale", "X[,X...]", "and by X", sb_as_ratios, AT(scale)},
    {"auto", NULL, "give each channel the gain that is best for Gaussian noise", sb_as_switch,
     AT(automatic), .excludes = "gain shift scale"},
    {"span", "M|TIME", "how much of the start --auto measures (default 65536 steps or 8 MiB)",
     sb_as_span, AT(span)},
    {"interval", "M|TIME", "have --auto level each such interval by itself", sb_as_span, AT(every),
     .excludes = "span"},
    {"drop", "D", "drop D low bits of integer codes, keeping their values", sb_as_integer,
     offsetof(settings, drop), .min = -63, .max = 63, .excludes = "gain shift scale auto"},
    {"round", "RULE", "how a value becomes a code (default even)", sb_as_choice,
     AT(code.integer.round), .min = 1, .choices = sb_rounding_names},
    {"overflow", "RULE", "what a value that does not fit does (default saturate)", sb_as_choice,
     AT(code.integer.overflow), .min = 1, .choices = sb_fitting_names,
     .synonyms = sb_fitting_synonyms},
    {0},
};

static bool check(void *given, sb_context *context, sb_error *err) {
    (void)context;
    const settings *self = given;
    const sb_requant_options *requant = &self->requant;
    if (!requant->automatic &&
        (sb_has_value(requant->span.value) || sb_has_value(requant->every.value)))
        return sb_refuse(err, "--span and --interval say what --auto measures; add --auto");
    if (self->drop != NO_DROP)
        return requant->code.set != SB_CODES_HALF ||
               sb_refuse(err, "--drop cannot give half-step codes; use --gain or --shift");
    if (!requant->code.integer.bits)
        return sb_refuse(err, "the width is missing; give --bits, such as --bits 8");
    return sb_check_requant_options(requant, err);
}

static bool build(const void *given, sb_chain *chain, sb_error *err) {
    const settings *self = given;
    if (self->drop != NO_DROP)
        return sb_add_drop(chain, (int)self->drop, &self->requant.code, err);
    return sb_add_requant(chain, &self->requant, err);
}

const sb_tool tool_requant = {
    .name = "requant",
    .summary = "scale samples and round them to fewer bits",
    .purpose = SB_FILTERS,
    .description = "Multiplies each sample by a gain and rounds it to a B-bit code whose full\n"
                   "scale is 1. Samples that do not fit are saturated, flagged and counted.\n"
                   "--drop is instead the firmware's output step, from integers to integers.",
    .examples = "wg --samples 10k --noise 0.01 | requant --bits 2 --auto | sb-stats\n"
                "wg --samples 10k --noise 0.01 | requant --bits 8 --gain 20 | sb-stats\n"
                "wg --samples 10k --noise 0.1 --bits 12 | requant --drop 4 --round away | sb-info",
    .options = options,
    .settings_size = sizeof(settings),
    .defaults = &(settings){.drop = NO_DROP},
    .check = check,
    .build = build,
};
