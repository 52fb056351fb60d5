// Completion for bash and zsh. The shells' functions hand the line that is being typed to
// `subband completion --line`, so the answers always come from the option tables.
#ifndef SB_CLI_COMPLETION_H
#define SB_CLI_COMPLETION_H

#include "cli/tool.h"

// Lists of tools end in NULL. With `bare`, the tools' own names are completed, as `subband` is.
bool sb_print_completion_script(const char *shell, const sb_tool *const *bare, sb_output *output,
                                sb_error *err);
// What the line's last word could be: lines of WORD or WORD:HELP, or the line "/" for any file.
// `commands` are subband's own, named "subband NAME".
bool sb_print_completions(const sb_tool *const *tools, const sb_tool *const *commands,
                          const char *line, sb_pool *pool, sb_output *output, sb_error *err);

#endif
