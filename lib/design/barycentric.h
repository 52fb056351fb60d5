// The polynomial through thousands of points of [0, 1].
#ifndef SB_DESIGN_BARYCENTRIC_H
#define SB_DESIGN_BARYCENTRIC_H

#include <stddef.h>

typedef struct {
    size_t count;
    double *nodes, *weights, *values;
} sb_barycentric;

// weights[k] = 1 / (the product of 4 (nodes[k] - nodes[j]) over the other nodes)
void sb_weigh_nodes(const sb_barycentric *polynomial);
double sb_interpolate(const sb_barycentric *polynomial, double x);

#endif
