#include "stage/pfs.h"
#include "cli/bank_options.h"
#include "cli/tool.h"

static bool check(void *settings, sb_context *context, sb_error *err) {
    (void)context;
    return sb_check_bank_options(settings, err);
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    return sb_add_pfs(chain, settings, err);
}

const sb_tool tool_pfs = {
    .name = "pfs",
    .summary = "the polyphase prefilter that goes before fft",
    .purpose = SB_FILTERS,
    .description =
        "Weighs the last T blocks of N samples and adds them up, keeping the rate and the\n"
        "shape. With fft after it, this is a critically sampled polyphase filterbank.\n"
        "The default taps are a Kaiser-windowed sinc with 90 dB of rejection.",
    .examples = "wg --rate 1M --tone 200k --noise 0.01 --duration 50ms -o tone.sbs\n"
                "pfs --size 256 --taps 8 tone.sbs | fft | detect --integrate all | sb-plot\n"
                "pfs --size 64 --taps 4 --window hann --print-coeffs tone.sbs -o taps.txt",
    .options = sb_bank_option_table,
    .settings_size = sizeof(sb_bank_options),
    .check = check,
    .build = build,
    .designs_taps = true,
};
