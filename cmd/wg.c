#include "base/limits.h"
#include "cli/code_options.h"
#include "cli/signal_options.h"
#include "cli/tool.h"
#include "stage/blank.h"
#include "stage/generate.h"
#include "stream/band.h"

typedef struct {
    sb_ratio rate, duration, start, frequency, low_edge;
    int64_t samples, first, inputs, seed;
    bool is_complex, is_real, is_one_sided, is_float, adds, realtime;
    int is_lower;
    const char *label;
    sb_code_options code;
    sb_signal_options content;
} settings;

static const char *const sideband_names[] = {"usb", "lsb", NULL};

#define AT(field) offsetof(settings, field)

static const sb_option options[] = {
    {"rate", "R", "samples per second (default 1)", sb_as_rate, AT(rate)},
    {"samples", "N", "length in steps, gaps included (default: endless)", sb_as_integer,
     AT(samples), .max = SB_MAX_INDEX, .excludes = "duration"},
    {"duration", "T", "length in time", sb_as_duration, AT(duration)},
    {"complex", NULL, "complex samples", sb_as_switch, AT(is_complex)},
    {"real", NULL, "real samples (the default)", sb_as_switch, AT(is_real),
     .excludes = "complex low-edge one-sided"},
    {"inputs", "K", "number of inputs (default 1)", sb_as_integer, AT(inputs), .min = 1,
     .max = SB_MAX_INPUTS},
    {"bits", "B", "round to B-bit codes", sb_as_integer, AT(code.integer.bits), .min = 1,
     .max = 64},
    {.group = sb_quantizer_option_table, .offset = AT(code)},
    {"float", NULL, "float samples (the default)", sb_as_switch, AT(is_float),
     .excludes = "bits quantizer"},
    {.group = sb_signal_option_table, .offset = AT(content)},
    {"seed", "S", "chooses the noise (default 0)", sb_as_integer, AT(seed), .min = INT64_MIN,
     .max = INT64_MAX},
    {"add", NULL, "add the signals to the stream in FILE or on standard input", sb_as_switch,
     AT(adds),
     .excludes = "rate samples duration complex real inputs start first freq sideband low-edge "
                 "one-sided realtime"},
    {"start", "UTC", "time of index 0 (default 2000-01-01)", sb_as_utc, AT(start)},
    {"first", "INDEX", "index of the first step (default 0)", sb_as_integer, AT(first),
     .min = -SB_MAX_INDEX, .max = SB_MAX_INDEX},
    {"freq", "F", "sky frequency of 0 Hz (default 0)", sb_as_frequency, AT(frequency)},
    {"sideband", "SIDE", "which way the sky runs (default usb)", sb_as_choice, AT(is_lower),
     .choices = sideband_names},
    {"low-edge", "F", "sky frequency at which a complex band starts", sb_as_frequency,
     AT(low_edge)},
    {"one-sided", NULL, "a complex band runs from 0 Hz up to the rate", sb_as_switch,
     AT(is_one_sided), .excludes = "low-edge"},
    {"label", "TEXT", "a title for the stream", sb_as_text, AT(label)},
    {"realtime", NULL, "write no faster than the rate", sb_as_switch, AT(realtime)},
    {0},
};

static bool check(void *given, sb_context *context, sb_error *err) {
    const settings *self = given;
    if (context->operand_count && !self->adds)
        return sb_refuse(err, "%s would not be read; give --add to add to it, or -o to write it",
                         context->operands[0]);
    if (self->content.aim_unused)
        return sb_refuse(err, "no signal or flag follows the last --input; put it before them");
    if (self->code.set && !self->code.integer.bits)
        return sb_refuse(err, "--quantizer needs --bits");
    if ((sb_has_value(self->low_edge) || self->is_one_sided) && !self->is_complex)
        return sb_refuse(err, "--%s needs --complex; a real band starts at --freq",
                         self->is_one_sided ? "one-sided" : "low-edge");
    return !self->code.integer.bits || sb_check_code_options(&self->code, err);
}

static bool make_header(const settings *self, sb_header *header, sb_pool *pool, sb_error *err) {
    *header = sb_header_make((size_t)self->inputs, 1, self->is_complex, self->rate);
    if (self->code.integer.bits) // only so that blocks get the size that suits the output
        sb_header_set_integer(header, (int)self->code.integer.bits, 1);
    if (sb_has_value(self->start))
        sb_header_set_start(header, self->start);
    sb_band band = sb_usual_band(header, self->frequency, self->is_lower ? SB_LOWER : SB_UPPER);
    if (sb_has_value(self->low_edge))
        band.low_edge = self->low_edge;
    if (self->is_one_sided)
        band.low_edge = self->is_lower ? sb_sub(band.frequency, self->rate) : band.frequency;
    return sb_set_bands(header, band, sb_whole(0), pool, err) && sb_header_check(header, err);
}

static bool find_indices(const settings *self, sb_blank_options *blank, sb_error *err) {
    sb_ratio steps = sb_whole(SB_MAX(self->samples, 0));
    if (sb_has_value(self->duration))
        steps = sb_mul(self->duration, self->rate);
    else
        blank->is_endless = self->samples < 0;
    if (!sb_has_value(steps) || sb_ceil(steps) > SB_MAX_INDEX - SB_MAX(self->first, 0))
        return sb_refuse(err, "the stream would pass 2^62 steps; make it shorter");
    blank->indices = (sb_stretch){self->first, self->first + (int64_t)sb_ceil(steps)};
    return true;
}

static sb_source *open_source(const void *given, sb_context *context, sb_error *err) {
    const settings *self = given;
    sb_blank_options blank = {.gaps = self->content.events.gaps, .realtime = self->realtime};
    sb_header header;
    if (!find_indices(self, &blank, err) || !make_header(self, &header, context->pool, err))
        return NULL;
    return sb_blank_open(context->pool, &header, &blank, err);
}

static bool build(const void *given, sb_chain *chain, sb_error *err) {
    const settings *self = given;
    sb_generate_options generate = {self->content.signals, self->content.signal_count, self->seed,
                                    self->code};
    sb_events events = self->content.events;
    if (!self->adds)
        events.gaps.count = 0; // the source has left them out
    return sb_add_generate(chain, &generate, err) &&
           (!self->label ||
            sb_set_key(&chain->last->out, "label", self->label, chain->pool, err)) &&
           sb_add_events(chain, &events, err);
}

static bool reads_stream(const void *given) {
    return ((const settings *)given)->adds;
}

const sb_tool tool_wg = {
    .name = "wg",
    .summary = "generate test signals",
    .purpose = SB_MAKES,
    .description = "Writes the sum of the signals given, each of which may be repeated.\n"
                   "Frequencies are baseband, and an amplitude of 1 is full scale. The same\n"
                   "command always gives the same samples.",
    .examples = "wg --rate 8M --duration 10ms --tone 1M:0.5 --noise 0.1 -o tone.sbs\n"
                "wg --add --comb 500k:0.01 --bits 8 tone.sbs | sb-info\n"
                "wg --inputs 2 --samples 8 --input 0 --impulse 3 --input 1 --dc 0.5 | sb-info",
    .options = options,
    .settings_size = sizeof(settings),
    .defaults = &(settings){.rate = {1, 1}, .frequency = {0, 1}, .samples = -1, .inputs = 1},
    .check = check,
    .open_source = open_source,
    .build = build,
    .reads_stream = reads_stream,
};
