#include "cli/tool.h"
#include "stage/fft.h"

typedef struct {
    bool nyquist;
} separate_settings;

static const sb_option options[] = {
    {"nyquist", NULL, "keep bin N/2 too", sb_as_switch, offsetof(separate_settings, nyquist)},
    {0},
};

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    return sb_add_separate(chain, ((const separate_settings *)settings)->nyquist, err);
}

const sb_tool tool_separate = {
    .name = "separate",
    .summary = "part the spectra that fft --pair joined",
    .purpose = SB_FILTERS,
    .description =
        "Takes the transform X of a + jb, in any order, to the N/2 channels of each real\n"
        "input: A[k] = (X[k] + conj X[N-k]) / 2 and B[k] = (X[k] - conj X[N-k]) / 2j.",
    .examples = "wg --rate 1M --inputs 2 --noise 0.1 --samples 4096 -o two.sbs\n"
                "fft --size 256 --pair two.sbs | separate | sb-info",
    .options = options,
    .settings_size = sizeof(separate_settings),
    .build = build,
};
