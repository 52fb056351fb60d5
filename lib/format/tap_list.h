// The numbers of one file of taps: decimal text, a memory image or an .npy array.
#ifndef SB_FORMAT_TAP_LIST_H
#define SB_FORMAT_TAP_LIST_H

#include "base/memory.h"

// Taps as they are read. Bit patterns wait, unsigned, until the widest has shown their width.
typedef struct {
    sb_buffer values;
    int bits;
    bool has_fractions;
} sb_tap_list;

static inline size_t sb_tap_count(const sb_tap_list *list) {
    return list->values.size / sizeof(double);
}

// Adds to the list, whose `values` the caller frees.
bool sb_read_tap_list(const char *path, sb_tap_list *list, sb_error *err);

#endif
