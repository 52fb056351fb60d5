// Carries out parsed commands, one alone or several as a pipeline in this process.
#ifndef SB_CLI_EXECUTE_H
#define SB_CLI_EXECUTE_H

#include "cli/command.h"
#include "stream/frame.h"

// Whether the command takes a stream, and whether it gives one.
bool sb_command_reads_stream(const sb_command *command);
bool sb_command_writes_stream(const sb_command *command);

// Only the first may have a source of its own, and only the last a sink.
bool sb_execute(sb_command **commands, size_t count, size_t threads, sb_part part, sb_error *err);

#endif
