// What the header of an .npy file says.
#ifndef SB_FORMAT_NPY_HEADER_H
#define SB_FORMAT_NPY_HEADER_H

#include "base/input.h"
#include "format/encoding.h"

enum { SB_NPY_MAX_AXES = 4 };

typedef struct {
    sb_encoding encoding;
    bool is_complex, is_fortran, is_incomplete;
    size_t axes;
    int64_t shape[SB_NPY_MAX_AXES];
} sb_npy_header;

// Leaves the input at the first number.
bool sb_read_npy_header(sb_pool *pool, sb_input *input, sb_npy_header *npy, sb_error *err);

#endif
