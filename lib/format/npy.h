// NumPy's .npy files.
#ifndef SB_FORMAT_NPY_H
#define SB_FORMAT_NPY_H

#include "format/format.h"

#define SB_NPY_MAGIC "\x93NUMPY"
// A comment after the header's dictionary, which marks what a failed pipeline left.
#define SB_NPY_INCOMPLETE "# incomplete"

extern const sb_file_format sb_npy_format;

sb_source *sb_npy_source_open(const sb_import *import, sb_error *err);
// Takes a stream's header, and blocks with a byte of 0 or 1 for each sample.
sb_sink *sb_npy_mask_open(const sb_export *export, sb_error *err);

#endif
