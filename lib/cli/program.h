// What every executable does first and last: signals, SUBBAND_CPU, the message and the exit status.
#ifndef SB_CLI_PROGRAM_H
#define SB_CLI_PROGRAM_H

#include "cli/tool.h"

bool sb_program_start(sb_error *err);
// Reports a failure, and returns the exit status.
int sb_program_end(const sb_tool *tool, bool succeeded, const sb_error *err);
// The whole of a tool's main.
int sb_tool_main(const sb_tool *tool, int argc, char **argv);

#endif
