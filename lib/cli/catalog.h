// What `subband` says of the whole toolkit.
#ifndef SB_CLI_CATALOG_H
#define SB_CLI_CATALOG_H

#include "cli/tool.h"

// The tools, from a list that ends in NULL, by purpose.
bool sb_print_catalog(const sb_tool *const *tools, sb_output *output, sb_error *err);
// The shell line that puts the folder of this executable, which holds the tools, on the PATH.
// At a terminal it also has the shell complete their names.
bool sb_print_path_line(sb_output *output, sb_error *err);

#endif
