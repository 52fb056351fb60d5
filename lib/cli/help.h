// --help and --version, made from a tool's description and option tables.
#ifndef SB_CLI_HELP_H
#define SB_CLI_HELP_H

#include "cli/command.h"

bool sb_print_help(const sb_command *command, sb_output *output, sb_error *err);
bool sb_print_version(const char *name, sb_output *output, sb_error *err);

#endif
