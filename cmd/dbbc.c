#include "stage/dbbc.h"
#include "base/limits.h"
#include "cli/filter_options.h"
#include "cli/sum_options.h"
#include "cli/tool.h"

#define AT(field) offsetof(sb_dbbc_options, field)

static const char *const form_names[] = {"usb", "lsb", "complex", NULL};

static const sb_option options[] = {
    {"center", "F[,F...]", "the middle of each band on the sky; one output channel each",
     sb_as_ratios, AT(centers)},
    {"bandwidth", "B", "the width of each band", sb_as_rate, AT(bandwidth)},
    {"decimate", "P[/Q]", "instead, the input rate over the bandwidth", sb_as_factor,
     AT(decimation), .excludes = "bandwidth"},
    {"sideband", "FORM", "real at rate 2B, or complex at B (default usb)", sb_as_choice, AT(form),
     .choices = form_names},
    {"taps", "T", "T x D taps in all, for a band of 1/D of the rate (default 32)", sb_as_integer,
     AT(taps), .min = 1, .max = SB_MAX_TAPS, .excludes = "length coeffs"},
    {.group = sb_filter_option_table, .offset = AT(filter)},
    {.group = sb_sum_option_table, .offset = AT(integer)},
    {.group = sb_phasor_option_table, .offset = AT(integer)},
    {0},
};

static bool check(void *settings, sb_context *context, sb_error *err) {
    (void)context;
    const sb_dbbc_options *s = settings;
    if (!s->centers.count)
        return sb_refuse(err, "no band is given; use --center F[,F...]");
    if (!sb_has_value(s->bandwidth) && !sb_has_value(s->decimation))
        return sb_refuse(err, "no width is given for the bands; use --bandwidth B");
    return sb_check_sum_options(&s->integer, err);
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    return sb_add_dbbc(chain, settings, err);
}

const sb_tool tool_dbbc = {
    .name = "dbbc",
    .summary = "cut out bands of any width, anywhere",
    .purpose = SB_FILTERS,
    .description =
        "A digital baseband converter: mixes each band to 0 Hz, filters and decimates it.\n"
        "The input is a plain stream, or coarse channels from ospfb, of which it takes\n"
        "the one that holds each band. By default 88% of the band is flat to 0.036 dB,\n"
        "and its aliases are about 82 dB down. --pass and --stop count in bandwidths.",
    .examples = "wg --rate 2048M --freq 8G --tone 301M --noise 0.1 --samples 65536 -o if.sbs\n"
                "dbbc --center 8300M,8332M --bandwidth 32M if.sbs | sb-info\n"
                "ospfb --preset uniboard-1g if.sbs | dbbc --center 8300M --bandwidth 8M | sb-info",
    .options = options,
    .settings_size = sizeof(sb_dbbc_options),
    .check = check,
    .build = build,
    .designs_taps = true,
};
