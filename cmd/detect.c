#include "stage/detect.h"
#include "cli/integer_options.h"
#include "cli/tool.h"
#include "stage/span.h"

#include <string.h>

typedef struct {
    sb_quantity length;
    bool is_all;
} integration;

typedef struct {
    sb_detect_options detect;
    integration integrate;
} settings;

static bool as_integration(const sb_option *option, const char *text, void *field, sb_pool *pool,
                           sb_error *err) {
    integration *integrate = field;
    integrate->is_all = strcmp(text, "all") == 0;
    return integrate->is_all || sb_as_span(option, text, &integrate->length, pool, err);
}

#define AT(field) offsetof(settings, detect.field)

static const sb_option options[] = {
    {"integrate", "M|TIME|all", "steps in each average (default 1)", as_integration,
     offsetof(settings, integrate)},
    {"sum", NULL, "give sums, not means", sb_as_switch, AT(sum)},
    {"stokes", NULL, "give I, Q, U and V of two inputs", sb_as_switch, AT(stokes)},
    {"cross", NULL, "give x_i conj(x_j) for every i <= j", sb_as_switch, AT(cross),
     .excludes = "stokes"},
    {"bits", "W", "with --sum, compute in integers and write W-bit codes", sb_as_integer,
     AT(integer.bits), .min = 2, .max = 64},
    {"overflow", "RULE", "what a sum that does not fit does (default saturate)", sb_as_choice,
     AT(integer.overflow), .min = 1, .choices = sb_fitting_names},
    {0},
};

static bool check(void *given, sb_context *context, sb_error *err) {
    (void)context;
    const sb_detect_options *detect = &((const settings *)given)->detect;
    if (detect->integer.bits && !detect->sum)
        return sb_refuse(err, "a mean is not an integer; add --sum, or leave out --bits");
    if (detect->integer.overflow && !detect->integer.bits)
        return sb_refuse(err, "--overflow is for integer sums; add --sum and --bits");
    return true;
}

static bool build(const void *given, sb_chain *chain, sb_error *err) {
    const settings *self = given;
    sb_detect_options detect = self->detect;
    detect.steps = 1;
    if (self->integrate.is_all)
        detect.steps = SB_INTEGRATE_ALL;
    else if (sb_has_value(self->integrate.length.value))
        return sb_span_steps(chain, self->integrate.length, "--integrate", &detect.steps, err) &&
               sb_add_detect(chain, &detect, err);
    else if (sb_chain_header(chain)->detected)
        return sb_fail(err,
                       "the input is detected already; give --integrate to average it further");
    return sb_add_detect(chain, &detect, err);
}

const sb_tool tool_detect = {
    .name = "detect",
    .summary = "average power, Stokes parameters or cross products",
    .purpose = SB_FILTERS,
    .description = "Gives the mean of |x|^2 over index-aligned groups of steps, leaving out\n"
                   "flagged samples. An incomplete last group is dropped.",
    .examples = "wg --rate 1M --duration 20ms --inputs 2 --complex --noise 0.1 --bits 8 -o in.sbs\n"
                "detect --integrate 1ms in.sbs | sb-stats\n"
                "detect --stokes --integrate all in.sbs | sb-stats\n"
                "detect --integrate 1000 --sum --bits 64 in.sbs | sb-info",
    .options = options,
    .settings_size = sizeof(settings),
    .check = check,
    .build = build,
};
