#include "stage/synth.h"
#include "base/limits.h"
#include "cli/tool.h"
#include "design/spec.h"
#include "format/taps_file.h"

#define AT(field) offsetof(sb_synth_options, field)

static const sb_option options[] = {
    {"size", "N", "for a run of channels: output rate over spacing (default their number)",
     sb_as_integer, AT(size), .min = 1, .max = SB_MAX_TRANSFORM},
    {"coeffs", "FILE", "the taps of the analysis, if ospfb took them from a file", sb_as_text,
     AT(filter.file_name)},
    {"normalize", NULL, "ospfb scaled the file's taps to unit gain", sb_as_switch,
     AT(filter.normalize)},
    {"coeff-bits", "B", "ospfb rounded the file's taps to B bits", sb_as_integer,
     AT(filter.coeff_bits), .min = 2, .max = SB_MAX_COEFF_BITS},
    {0},
};

static bool check(void *settings, sb_context *context, sb_error *err) {
    sb_filter_options *filter = &((sb_synth_options *)settings)->filter;
    if (filter->file_name)
        return sb_read_taps(context->pool, filter->file_name, &filter->file, err);
    return !(filter->normalize || filter->coeff_bits) ||
           sb_refuse(err, "--%s is for --coeffs; the header describes a designed filter in full",
                     filter->normalize ? "normalize" : "coeff-bits");
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    return sb_add_synth(chain, settings, err);
}

const sb_tool tool_synth = {
    .name = "synth",
    .summary = "put the channels of an oversampled ospfb back together",
    .purpose = SB_FILTERS,
    .description =
        "Undoes an oversampled ospfb, with a filter fitted to the one that the header\n"
        "describes. Rate, indices, times, phase and sky frequency come back as they were.\n"
        "A run of neighbouring channels gives just its band, complex and at a lower rate.",
    .examples = "wg --rate 48M --noise 0.1 --tone 10M:0.5 --duration 1ms -o wide.sbs\n"
                "ospfb --size 48 --oversample 4/3 --nyquist wide.sbs -o channels.sbs\n"
                "synth channels.sbs | sb-diff --valid --overlap --snr 80 wide.sbs -\n"
                "pick --channel 8-15 channels.sbs | synth --explain | sb-info\n"
                "pick --zero 10 channels.sbs | synth | sb-plot",
    .options = options,
    .settings_size = sizeof(sb_synth_options),
    .check = check,
    .build = build,
    .designs_taps = true,
};
