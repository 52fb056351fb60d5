#include "format/npy_header.h"

#include "format/array_source.h"
#include "format/npy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_TEXT_BYTES = 1 << 16 };

// What follows 'key': in the text of a Python dictionary; "" if the key is not there.
static const char *value_of(const char *text, const char *key) {
    const char *at = strstr(text, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static bool parse_shape(const char *at, sb_npy_header *npy) {
    if (*at++ != '(')
        return false;
    for (;; npy->axes++) {
        at += strspn(at, " ,L"); // Python 2 wrote 10L
        size_t digits = strspn(at, "0123456789");
        if (!digits || digits > 18 || npy->axes == SB_NPY_MAX_AXES)
            return *at == ')' && npy->axes;
        npy->shape[npy->axes] = strtoll(at, NULL, 10);
        at += digits;
    }
}

static bool parse_description(const char *text, sb_npy_header *npy, sb_error *err) {
    const char *order = value_of(text, "fortran_order"), *shape = value_of(text, "shape");
    npy->is_fortran = !strncmp(order, "True", 4);
    npy->is_incomplete = strstr(text, SB_NPY_INCOMPLETE);
    if (!*shape || (!npy->is_fortran && strncmp(order, "False", 5) != 0))
        return sb_fail(err, "the .npy header is damaged; write the file again with numpy.save");
    char type[16];
    if (sscanf(value_of(text, "descr"), "%*1['\"]%15[^'\"]", type) != 1)
        return sb_fail(err, "the array holds records; save one field of it");
    if (!sb_parse_dtype(type, &npy->encoding, &npy->is_complex, err))
        return sb_fail(err, "the array's type '%s' is no sample; save it as float32", type);
    if (!parse_shape(shape, npy))
        return sb_fail(err, "the shape %.*s) is not (time[, input[, channel]]); reshape the array",
                       (int)SB_MIN(strcspn(shape, ")"), 80), shape);
    return true;
}

bool sb_read_npy_header(sb_pool *pool, sb_input *input, sb_npy_header *npy, sb_error *err) {
    *npy = (sb_npy_header){0};
    uint8_t prefix[8];
    uint32_t length = 0;
    if (!sb_read_head(input, prefix, sizeof prefix, err))
        return false;
    if (!sb_starts_with(prefix, sizeof prefix, SB_NPY_MAGIC) || prefix[6] < 1 || prefix[6] > 3)
        return sb_fail(err, "%s is not an .npy file of version 1 to 3; check --format",
                       input->name);
    if (!sb_read_head(input, &length, prefix[6] == 1 ? 2 : 4, err))
        return false;
    if (length > MAX_TEXT_BYTES)
        return sb_fail(err, "an .npy header of %u bytes is no plain array; check the file", length);
    char *text = sb_alloc(pool, length + 1, 1, err);
    return text && sb_read_head(input, text, length, err) && parse_description(text, npy, err);
}
