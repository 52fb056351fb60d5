// A table of the headers in a VDIF recording, with what is odd about each.
#ifndef SB_FORMAT_VDIF_LIST_H
#define SB_FORMAT_VDIF_LIST_H

#include "base/output.h"
#include "format/feed.h"

// The feed must follow sb_vdif_rules.
bool sb_vdif_list(sb_pool *pool, sb_feed *feed, sb_output *output, sb_error *err);

#endif
