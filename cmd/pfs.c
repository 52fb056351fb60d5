#include "stage/pfs.h"
#include "cli/bank_options.h"
#include "cli/integer_options.h"
#include "cli/tool.h"
#include "stage/firmware.h"
#include "stage/integer.h"

typedef struct {
    sb_bank_options bank;
    sb_integer_pfs_options integer;
} pfs_settings;

#define AT(field) offsetof(pfs_settings, field)

static const sb_option options[] = {
    {.group = sb_bank_option_table, .offset = AT(bank)},
    {.group = sb_integer_option_table, .offset = AT(integer.rules)},
    {"backoff", "G", "bits of headroom in each sum (default: the fewest that are safe)",
     sb_as_integer, AT(integer.backoff), .max = SB_MOST_BACKOFF},
    {0},
};

static bool check(void *settings, sb_context *context, sb_error *err) {
    (void)context;
    const pfs_settings *s = settings;
    const char *other = s->integer.backoff == SB_NOT_GIVEN ? NULL : "backoff";
    return sb_check_bank_options(&s->bank, err) &&
           sb_check_integer_options(&s->integer.rules, other, err);
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    const pfs_settings *s = settings;
    return s->integer.rules.bits ? sb_add_integer_pfs(chain, &s->bank, &s->integer, err)
                                 : sb_add_pfs(chain, &s->bank, err);
}

const sb_tool tool_pfs = {
    .name = "pfs",
    .summary = "the polyphase prefilter that goes before fft",
    .purpose = SB_FILTERS,
    .description =
        "Weighs the last T blocks of N samples and adds them up, keeping the rate and the\n"
        "shape. With fft after it, this is a critically sampled polyphase filterbank.\n"
        "The default taps are a Kaiser-windowed sinc with 90 dB of rejection. With\n"
        "--bits it computes as the APERTIF and CASPER firmware do.",
    .examples =
        "wg --rate 1M --tone 200k --noise 0.01 --duration 50ms -o tone.sbs\n"
        "pfs --size 256 --taps 8 tone.sbs | fft | detect --integrate all | sb-plot\n"
        "pfs --size 64 --taps 4 --window hann --print-coeffs tone.sbs -o taps.txt\n"
        "wg --preset apertif --noise 0.1 --samples 20k | pfs --preset apertif-fixed | sb-info",
    .options = options,
    .settings_size = sizeof(pfs_settings),
    .defaults = &(pfs_settings){.integer.backoff = SB_NOT_GIVEN},
    .check = check,
    .build = build,
    .designs_taps = true,
};
