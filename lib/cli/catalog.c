#include "cli/catalog.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

bool sb_print_catalog(const sb_tool *const *tools, sb_output *out, sb_error *err) {
    static const char *const headings[] = {
        [SB_MAKES] = "Make signals and filters", [SB_FILTERS] = "Filter",
        [SB_ARRANGES] = "Choose and join",       [SB_CONVERTS] = "Bring in and send out",
        [SB_INSPECTS] = "Look and measure",
    };
    bool ok = sb_output_printf(out, err,
                               "Usage: subband TOOL [OPTION]... [FILE]\n"
                               "       subband run [OPTION]... 'TOOL ... | TOOL ...' [FILE]\n"
                               "       subband env\n"
                               "       subband completion bash|zsh\n\n"
                               "Unix filters for the filterbanks of radio astronomy.\n");
    for (size_t purpose = 0; ok && purpose < SB_COUNT(headings); purpose++) {
        ok = sb_output_printf(out, err, "\n%s:\n", headings[purpose]);
        for (const sb_tool *const *tool = tools; ok && *tool; tool++)
            if ((*tool)->purpose == purpose)
                ok = sb_output_printf(out, err, "  %-15s%s\n", (*tool)->name, (*tool)->summary);
    }
    return ok &&
           sb_output_printf(out, err,
                            "\nExamples:\n"
                            "  eval \"$(subband env)\"\n"
                            "  wg --rate 1M --tone 200k --noise 0.1 --duration 50ms | sb-plot\n\n"
                            "Each tool has --help. See also subband(1) and subband(7).\n");
}

bool sb_print_path_line(sb_output *out, sb_error *err) {
    char path[PATH_MAX];
    ssize_t length = readlink("/proc/self/exe", path, sizeof path);
    const char *end = length > 0 ? memrchr(path, '/', (size_t)length) : NULL;
    if (!end)
        return sb_fail(err, "cannot find where the tools are (%s); use `subband TOOL`",
                       strerror(errno));
    bool ok = sb_output_printf(out, err, "export PATH='");
    for (const char *c = path; ok && c < end; c++)
        ok = *c == '\'' ? sb_output_printf(out, err, "'\\''") : sb_output_write(out, c, 1, err);
    // Only a shell that someone types into has a use for completion.
    static const char completion[] =
        "; [ -z \"${BASH_VERSION-}${ZSH_VERSION-}\" ] || "
        "eval \"$(subband completion --bare ${BASH_VERSION:+bash} ${ZSH_VERSION:+zsh})\"";
    return ok &&
           sb_output_printf(out, err, "':\"$PATH\"%s\n", isatty(STDIN_FILENO) ? completion : "");
}
