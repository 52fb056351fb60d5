// The options of the text forms and memory images, as groups over sb_memory_options.
#ifndef SB_CLI_MEMORY_OPTIONS_H
#define SB_CLI_MEMORY_OPTIONS_H

#include "cli/option.h"
#include "format/clock_layout.h"

extern const sb_option sb_memory_import_table[];
extern const sb_option sb_memory_export_table[];

#endif
