#include "base/limits.h"
#include "cli/memory_options.h"
#include "cli/tool.h"
#include "format/import.h"

#include <math.h>

typedef struct {
    const char *format;
    sb_import import;
    sb_memory_options memory;
} settings;

#define AT(field) offsetof(settings, import.field)

static const char *const sidebands[] = {"usb", "lsb", NULL};

static const sb_option options[] = {
    {"format", "F", "the file's format (default: by its content, then its name)", sb_as_text,
     offsetof(settings, format)},
    {"rate", "R", "steps per second (default: the file's, or 1)", sb_as_rate, AT(labels.rate)},
    {"start", "UTC", "the time of the first step", sb_as_utc, AT(labels.start)},
    {"freq", "F", "the sky frequency at 0 Hz of channel 0", sb_as_frequency, AT(labels.frequency)},
    {"spacing", "F", "from one channel to the next", sb_as_frequency, AT(labels.spacing)},
    {"sideband", "SIDE", "lsb if sky frequency falls as baseband rises", sb_as_choice,
     AT(labels.sideband), .min = SB_SAYS_UPPER, .choices = sidebands},
    {"low-edge", "F", "the lowest sky frequency in channel 0", sb_as_frequency,
     AT(labels.low_edge)},
    {"step", "X", "the value of one integer code", sb_as_real, AT(labels.step)},
    {"detected", NULL, "the samples are powers, not voltages", sb_as_switch, AT(labels.detected)},
    {"label", "TEXT", "a name for the data", sb_as_text, AT(labels.label)},
    {"input-names", "A,B...", "a name for each input", sb_as_text, AT(labels.input_names)},
    {"bits", "B", "the numbers are integer codes of this width", sb_as_integer, AT(bits), .min = 1,
     .max = 64},
    {"complex", NULL, "the numbers are pairs, I then Q", sb_as_switch, AT(is_complex)},
    {"inputs", "K", "inputs in each step (default 1)", sb_as_integer, AT(inputs), .min = 1,
     .max = SB_MAX_INPUTS},
    {"channels", "N", "channels in each input (default 1)", sb_as_integer, AT(channels), .min = 1,
     .max = SB_MAX_CHANNELS},
    {"dtype", "TYPE", "raw numbers as NumPy spells them: f8, u1, '>i2'", sb_as_text, AT(dtype)},
    {"recover", NULL, "salvage a damaged stream; the damage becomes gaps", sb_as_switch,
     AT(recover)},
    {.group = sb_memory_import_table, .offset = offsetof(settings, memory)},
    {0},
};

// NaN stands for "not given" here, so that a step of 0 can be told from none.
static const settings defaults = {.import.labels.step = NAN};

static bool check(void *given, sb_context *context, sb_error *err) {
    (void)context;
    settings *chosen = given;
    double *step = &chosen->import.labels.step;
    if (*step == 0)
        return sb_refuse(err, "--step 0 would make every value 0; give the value of one code");
    *step = isnan(*step) ? 0 : *step;
    chosen->import.memory = sb_memory_if_given(&chosen->memory);
    chosen->import.format = chosen->format ? sb_format_by_name(chosen->format, err) : NULL;
    return !chosen->format || chosen->import.format;
}

static sb_source *open_source(const void *given, sb_context *context, sb_error *err) {
    sb_import import = ((const settings *)given)->import;
    import.pool = context->pool;
    import.log = &context->log;
    import.input = sb_context_input(context, err);
    return import.input ? sb_import_open(&import, err) : NULL;
}

const sb_tool tool_sb_import = {
    .name = "sb-import",
    .summary = "turn a file into a stream, or relabel one",
    .purpose = SB_CONVERTS,
    .description =
        "Reads npy, raw, text, csv, wav, flac, audio, sigmf, fil, dada, guppi, vdif, cu8,\n"
        "cs8, cs16, cf32, bfu and memory files; see subband-formats(5). Rate, time and\n"
        "frequency come from the file, and the options override it. Given a stream, it\n"
        "changes the labels and keeps the samples.",
    .examples = "wg --rate 2M --complex --tone 250k:0.5 --samples 10000 | sb-export -o radio.cu8\n"
                "sb-import --rate 2M --freq 1090M radio.cu8 -o radio.sbs\n"
                "sb-import --start 2026-12-21T12:00:00 --label beacons radio.sbs | sb-info",
    .options = options,
    .settings_size = sizeof(settings),
    .defaults = &defaults,
    .check = check,
    .open_source = open_source,
};
