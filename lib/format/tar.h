// As much of tar as SigMF archives need.
#ifndef SB_FORMAT_TAR_H
#define SB_FORMAT_TAR_H

#include "base/input.h"

#include <limits.h>

enum { SB_TAR_BLOCK = 512 };

typedef struct {
    char name[PATH_MAX];
    int64_t position, size; // of its contents, which a short archive may not hold in full
} sb_tar_member;

bool sb_looks_like_tar(const uint8_t *bytes, size_t size);
// Moves from one regular file to the next in a seekable input. The member starts as {0}, and after
// the last its name is empty.
bool sb_tar_next(sb_input *input, sb_tar_member *member, sb_error *err);
// The block that goes before a file's contents. The name has under 100 bytes.
void sb_tar_head(const char *name, int64_t size, char head[SB_TAR_BLOCK]);

#endif
