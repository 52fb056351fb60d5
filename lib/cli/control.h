// --control FILE: lines of `WHEN OPTION...` that amend a running tool's options.
#ifndef SB_CLI_CONTROL_H
#define SB_CLI_CONTROL_H

#include "cli/command.h"
#include "run/run.h"

// Turns the command's filter into one that follows its control file. From then on, `in_force` of
// the command is the latest amendment of it.
bool sb_follow_control(sb_command *command, sb_filter *filter, sb_error *err);

#endif
