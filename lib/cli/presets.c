#include "cli/presets.h"

#include "base/integer.h"
#include "cli/suggest.h"

#include <string.h>

const char *const sb_preset_names[] = {"apertif",
                                       "apertif-2012",
                                       "apertif-fixed",
                                       "casper",
                                       "uniboard",
                                       "uniboard-1g",
                                       "uniboard-pulsar",
                                       "uniboard2",
                                       "uniboard2-radix5",
                                       "uniboard2-fine-26",
                                       "uniboard2-fine-27",
                                       "uniboard2-fine-28",
                                       "alma",
                                       "alma-2g5",
                                       "drx",
                                       NULL};

#define FINE "uniboard2-fine-26 uniboard2-fine-27 uniboard2-fine-28"
#define FIRMWARE "apertif-2012 apertif-fixed casper"

// Every row that names the preset and the tool counts, in order. Edges are in units of the output
// rate.
static const struct {
    const char *presets, *tool, *options;
} rows[] = {
    {"apertif " FIRMWARE, "wg", "--rate 800M --inputs 2 --bits 8"},
    {"apertif " FIRMWARE, "pfs", "--size 1024 --taps 16"},
    {"apertif " FIRMWARE, "fft", "--size 1024 --pair"},
    {"apertif", "ospfb", "--size 1024 --taps 16"},

    {"apertif-2012", "pfs", "--bits 12 --coeff-bits 16 --backoff 4 --round away --overflow wrap"},
    {"apertif-2012", "fft", "--bits 13 --in-shift 0 --schedule none --twiddle-bits 16"},
    {"apertif-2012", "separate", "--round floor"},
    {"apertif-2012", "requant", "--drop 0 --bits 13 --overflow wrap"},
    {"apertif-fixed", "pfs", "--bits 16 --coeff-bits 16 --backoff 1 --round away --overflow wrap"},
    {"apertif-fixed casper", "fft", "--bits 18 --guard 2 --twiddle-bits 18"},
    {"apertif-2012 apertif-fixed", "fft",
     "--twiddle-rule astron --product-round floor --round away --overflow wrap"},
    {"apertif-fixed", "separate", "--round away"},
    {"apertif-fixed", "requant", "--drop 1 --bits 16 --round away --overflow wrap"},
    {"casper", "pfs", "--bits 16 --coeff-bits 16 --backoff 0 --round even --overflow keepsign"},
    {"casper", "fft",
     "--twiddle-rule casper --product-round floor --round even --overflow keepsign"},
    {"casper", "separate", "--round even"},
    {"casper", "requant", "--drop 2 --bits 16 --round even --overflow keepsign"},

    {"uniboard uniboard2 uniboard2-radix5", "wg", "--rate 8192M --bits 8"},
    {"uniboard-pulsar", "wg", "--rate 6400M --inputs 2 --bits 8"},
    {"uniboard-1g", "wg", "--rate 2048M --bits 8"},
    {"uniboard uniboard-pulsar", "ospfb", "--size 64 --decimate 32 --taps 16"},
    {"uniboard-1g", "ospfb", "--size 16 --decimate 8 --taps 16"},
    {"uniboard uniboard-1g uniboard-pulsar", "ospfb", "--pass 0.4125 --stop 0.5875 --ripple 0.003"},
    {"uniboard-pulsar", "dbbc",
     "--sideband complex --decimate 8 --taps 22 --pass 0.41 --stop 0.59 --ripple 0.034"},
    {"uniboard uniboard-1g uniboard-pulsar", "requant", "--auto --bits 8 --quantizer half"},

    {"uniboard2", "ospfb", "--size 64 --decimate 32 --taps 8"},
    {"uniboard2-radix5", "ospfb", "--size 40 --decimate 20 --taps 8"},
    {"uniboard2 uniboard2-radix5", "ospfb", "--pass 0.375 --stop 0.625 --ripple 0.045"},
    {"uniboard2 uniboard2-radix5 " FINE, "requant", "--auto --bits 8"},
    {FINE, "wg", "--rate 256M --complex --bits 12"}, // one coarse channel
    {"uniboard2-fine-26", "ospfb",
     "--size 32 --decimate 26 --taps 12 --pass 13/32 --stop 19/32 --ripple 0.2"},
    {"uniboard2-fine-27", "ospfb",
     "--size 32 --decimate 27 --taps 15 --pass 27/64 --stop 37/64 --ripple 0.2"},
    {"uniboard2-fine-28", "ospfb",
     "--size 32 --decimate 28 --taps 18 --pass 7/16 --stop 0.56245 --ripple 0.2"},
    // For --to-real, flat over the part of each channel that its neighbours leave to it.
    {"uniboard2-fine-26", "halfband", "--pass 13/32"},
    {"uniboard2-fine-27", "halfband", "--pass 27/64"},
    {"uniboard2-fine-28", "halfband", "--pass 7/16"},

    {"alma", "wg", "--rate 2G"},
    {"alma-2g5", "wg", "--rate 2.5G"},
    {"alma alma-2g5", "wg", "--complex --bits 6 --quantizer symmetric --one-sided"},
    {"alma", "ospfb", "--size 10 --decimate 9/2 --length 55 --channel 1-8"},
    {"alma-2g5", "ospfb", "--size 25 --decimate 45/8 --length 241 --channel 2-20:2"},
    // Less ripple lets through an image that adds to the half-band filter's aliases.
    {"alma alma-2g5", "ospfb", "--pass 0.225 --stop 0.725 --ripple 0.02"},
    {"alma alma-2g5", "ppscheck", "--period 48ms"},
    {"alma alma-2g5", "halfband", "--length 47 --pass 0.45"},
    {"alma alma-2g5", "requant", "--bits 8 --quantizer symmetric --shift 2 --scale 65535/65536"},

    {"drx", "wg", "--rate 98M --complex --bits 12"},
    {"drx", "tune", "--center-step 98M/1024"},
    {"drx", "cic", "--decimate 2 --stages 8"},
    {"drx", "fir", "--decimate 4 --length 64 --coeff-bits 16 --pass 1/3 --stop 2/3 --ripple 0.1"},
    {"drx", "pfs", "--size 4096 --taps 8 --window blackman"},
    {"drx", "fft", "--size 4096"},
};

const char *sb_preset_options(const char *preset, const char *tool, sb_pool *pool, sb_error *err) {
    sb_suggestion nearest = {.typed = preset};
    size_t at = 0;
    for (; sb_preset_names[at] && strcmp(sb_preset_names[at], preset) != 0; at++)
        sb_consider(&nearest, sb_preset_names[at]);
    if (!sb_preset_names[at]) {
        const char *names = sb_join(pool, sb_preset_names, err);
        if (names)
            sb_set_error(err, SB_BAD_USAGE, "unknown preset '%.60s'%s; choose from %s", preset,
                         sb_did_you_mean(&nearest, "").text, names);
        return NULL;
    }
    const char *options = "";
    for (size_t i = 0; options && i < SB_COUNT(rows); i++)
        if (!strcmp(rows[i].tool, tool) && sb_has_word(rows[i].presets, preset))
            options = sb_print(pool, err, "%s%s%s", options, *options ? " " : "", rows[i].options);
    return options;
}
