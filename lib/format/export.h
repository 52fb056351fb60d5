// Any file as a sink.
#ifndef SB_FORMAT_EXPORT_H
#define SB_FORMAT_EXPORT_H

#include "format/format.h"

// Chooses the format by its name, or else by the output's, which it may complete. Refuses options
// that the format would ignore.
bool sb_export_plan(sb_export *export, const char *name, const char **path, sb_error *err);
// Keeps the promises that format.h makes to a format's sink, and writes the mask of flags.
sb_sink *sb_export_open(const sb_export *export, sb_error *err);

#endif
