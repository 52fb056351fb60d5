// `subband run`: a pipeline of tools in one process.
#ifndef SB_CLI_FUSE_H
#define SB_CLI_FUSE_H

#include "cli/tool.h"
#include "stream/frame.h"

// Looks in a list that ends in NULL; refuses with the nearest name.
const sb_tool *sb_find_tool(const sb_tool *const *tools, const char *name, sb_error *err);
// The context's operands are the pipeline and perhaps its input; its other settings count for
// the commands that do not have their own.
bool sb_run_fused(const sb_tool *const *tools, const sb_context *context, sb_part part,
                  sb_error *err);

#endif
