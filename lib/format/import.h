// Any file as a source.
#ifndef SB_FORMAT_IMPORT_H
#define SB_FORMAT_IMPORT_H

#include "format/format.h"

// Without a format, it is told by the content and then by the name.
sb_source *sb_import_open(const sb_import *import, sb_error *err);

#endif
