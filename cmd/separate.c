#include "cli/integer_options.h"
#include "cli/tool.h"
#include "stage/firmware.h"

typedef struct {
    bool nyquist;
    sb_integer_options rules;
} separate_settings;

#define AT(field) offsetof(separate_settings, field)

static const sb_option options[] = {
    {"nyquist", NULL, "keep bin N/2 too", sb_as_switch, AT(nyquist)},
    {"round", "RULE", "how integers are halved (default even)", sb_as_choice, AT(rules.round),
     .min = 1, .choices = sb_rounding_names},
    {"overflow", "RULE", "what a half that does not fit does (default: as in fft)", sb_as_choice,
     AT(rules.overflow), .min = 1, .choices = sb_fitting_names, .synonyms = sb_fitting_synonyms},
    {0},
};

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    const separate_settings *s = settings;
    return sb_add_any_separate(chain, s->nyquist, &s->rules, err);
}

const sb_tool tool_separate = {
    .name = "separate",
    .summary = "part the spectra that fft --pair joined",
    .purpose = SB_FILTERS,
    .description =
        "Takes the transform X of a + jb, in any order, to the N/2 channels of each real\n"
        "input: A[k] = (X[k] + conj X[N-k]) / 2 and B[k] = (X[k] - conj X[N-k]) / 2j.\n"
        "Integer input gives integer output of the same width.",
    .examples = "wg --rate 1M --inputs 2 --noise 0.1 --samples 4096 -o two.sbs\n"
                "fft --size 256 --pair two.sbs | separate | sb-info",
    .options = options,
    .settings_size = sizeof(separate_settings),
    .build = build,
};
