// Presets: the settings of real instruments, as options for each tool.
#ifndef SB_CLI_PRESETS_H
#define SB_CLI_PRESETS_H

#include "base/memory.h"

// Ends in NULL.
extern const char *const sb_preset_names[];

// The options, with spaces between; empty if the preset leaves this tool alone.
const char *sb_preset_options(const char *preset, const char *tool, sb_pool *pool, sb_error *err);

#endif
