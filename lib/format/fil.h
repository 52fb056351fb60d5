// SIGPROC filterbank files.
#ifndef SB_FORMAT_FIL_H
#define SB_FORMAT_FIL_H

#include "format/format.h"

extern const sb_file_format sb_fil_format;

#endif
