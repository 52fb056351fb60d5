// Applies what the user says of the samples to a header.
#ifndef SB_FORMAT_LABELS_H
#define SB_FORMAT_LABELS_H

#include "format/format.h"

// Everything but the start time, which depends on where the samples begin.
bool sb_apply_labels(sb_header *header, const sb_labels *labels, sb_pool *pool, sb_error *err);

#endif
