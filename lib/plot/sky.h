// Sorts channels into columns of rising sky frequency. Channels share a column where they overlap,
// or where there are more of them than can be shown.
#ifndef SB_PLOT_SKY_H
#define SB_PLOT_SKY_H

#include "plot/axis.h"
#include "stream/header.h"

#include <stdint.h>

#define SB_NO_COLUMN UINT32_MAX

typedef struct {
    double *centres;     // [channel], Hz
    uint32_t *column_of; // [channel]; SB_NO_COLUMN outside the range
    size_t columns;
    sb_range *edges; // [column]; they touch exactly, unless no channel covers what lies between
    sb_range extent;
    bool folded; // neighbouring channels share columns
} sb_sky;

bool sb_sky_init(sb_sky *sky, const sb_header *header, sb_range range, size_t most_columns,
                 sb_pool *pool, sb_error *err);

#endif
