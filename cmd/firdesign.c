#include "base/limits.h"
#include "cli/filter_options.h"
#include "cli/tool.h"
#include "format/text_form.h"

typedef struct {
    sb_filter_options filter;
    sb_ratio rate;
    bool halfband, report;
    int64_t cic_decimation, cic_stages, size;
    sb_print_options print;
} firdesign_settings;

#define AT(field) offsetof(firdesign_settings, field)

static const sb_option options[] = {
    {"rate", "R", "sample rate; frequencies are then in Hz", sb_as_rate, AT(rate)},
    {.group = sb_filter_option_table, .offset = AT(filter)},
    {"halfband", NULL, "make every second tap zero; one edge is enough", sb_as_switch, AT(halfband),
     .excludes = "coeffs cutoff size cic-decimate"},
    {"cic-decimate", "R", "undo the droop of a CIC that decimates by R", sb_as_integer,
     AT(cic_decimation), .min = 2, .max = SB_MAX_FACTOR, .excludes = "coeffs cutoff window"},
    {"cic-stages", "K", "and has K stages", sb_as_integer, AT(cic_stages), .min = 1, .max = 64},
    {"size", "N", "a filterbank's size, of which the length is a multiple", sb_as_integer, AT(size),
     .min = 1, .max = SB_MAX_TRANSFORM},
    {"report", NULL, "give the measured ripple and rejection on standard error", sb_as_switch,
     AT(report)},
    {"format", "FORM", "how the taps are written (default text)", sb_as_choice, AT(print.format),
     .min = 1, .choices = sb_text_form_names, .excludes = "mem-set"},
    {.group = sb_mem_set_option_table, .offset = AT(print)},
    {0},
};

static bool check(void *settings, sb_context *context, sb_error *err) {
    firdesign_settings *s = settings;
    sb_filter_options *filter = &s->filter;
    if (!s->cic_decimation != !s->cic_stages)
        return sb_refuse(err, "a CIC needs both --cic-decimate and --cic-stages");
    if (s->cic_stages && filter->method > SB_METHOD_REMEZ)
        return sb_refuse(err, "only --method remez can undo a CIC's droop");
    if (s->size && filter->length % s->size)
        return sb_refuse(err, "--length %lld is no multiple of --size %lld; use --length %zu",
                         (long long)filter->length, (long long)s->size,
                         sb_round_up((size_t)filter->length, (size_t)s->size));
    if (s->print.mem_set && (!s->size || context->output_path))
        return sb_refuse(err, "--mem-set needs --size, and names its own files without -o");
    if (sb_has_value(s->rate))
        filter->pass.unit = filter->stop.unit = filter->cutoff.unit = SB_HERTZ;
    context->log.explain |= s->report;
    return sb_check_print_options(&s->print, err);
}

static bool run(const void *settings, sb_context *context, sb_error *err) {
    const firdesign_settings *s = settings;
    sb_filter_needs needs = {.rate = s->rate,
                             .edge_unit = 1,
                             .gain = 1,
                             .multiple = (size_t)s->size,
                             .halfband = s->halfband,
                             .cic_decimation = s->cic_decimation,
                             .cic_stages = s->cic_stages};
    const sb_taps *taps = sb_make_taps(&s->filter, &needs, NULL, context->pool, &context->log, err);
    sb_output *output = taps ? sb_context_output(context, err) : NULL;
    return output && sb_print_taps(taps, &s->print, output, err);
}

const sb_tool tool_firdesign = {
    .name = "firdesign",
    .summary = "design a low-pass filter",
    .purpose = SB_MAKES,
    .description = "Prints the taps of a linear-phase low-pass filter of unit gain, one a line;\n"
                   "with --coeff-bits, their integer codes. Frequencies are in cycles per sample,\n"
                   "or Hz with --rate. Without --length, the filter is the shortest that has the\n"
                   "ripple and the rejection (default 80 dB). With --coeffs it converts a file.",
    .examples = "firdesign --pass 0.1 --stop 0.15 --ripple 0.1 --atten 80 --report -o taps.txt\n"
                "firdesign --halfband --length 47 --pass 0.225 --coeff-bits 18 --format coe\n"
                "firdesign --rate 48k --length 101 --cutoff 4k --window blackman",
    .operands = "",
    .options = options,
    .settings_size = sizeof(firdesign_settings),
    .defaults = &(const firdesign_settings){.print.format = 1 + SB_FORM_TEXT},
    .check = check,
    .run = run,
};
