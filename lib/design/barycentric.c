#include "design/barycentric.h"

#include <math.h>
#include <string.h>

// Every machine has registers of two doubles, and gives the same bits with them.
typedef double pair __attribute__((vector_size(2 * sizeof(double))));

// No product of this many differences leaves the range of a double.
enum { SAFE_FACTORS = 16 };

static pair load_pair(const double *at) {
    pair loaded;
    memcpy(&loaded, at, sizeof loaded);
    return loaded;
}

typedef struct {
    double mantissa;
    int exponent;
} wide_product;

static void multiply(wide_product *product, double factor) {
    product->mantissa *= factor;
    if (!(fabs(product->mantissa) > 0x1p-100 && fabs(product->mantissa) < 0x1p100)) {
        int exponent;
        product->mantissa = frexp(product->mantissa, &exponent);
        product->exponent += exponent;
    }
}

static void multiply_differences(wide_product *product, double x, const double *nodes,
                                 size_t count) {
    size_t j = 0;
    for (; j + SAFE_FACTORS <= count; j += SAFE_FACTORS) {
        pair part = {1, 1};
        for (size_t i = j; i < j + SAFE_FACTORS; i += 4)
            part *= 16 * (x - load_pair(nodes + i)) * (x - load_pair(nodes + i + 2));
        multiply(product, part[0] * part[1]);
    }
    for (; j < count; j++)
        multiply(product, 4 * (x - nodes[j]));
}

void sb_weigh_nodes(const sb_barycentric *polynomial) {
    const double *nodes = polynomial->nodes;
    for (size_t k = 0; k < polynomial->count; k++) {
        wide_product product = {1, 0};
        multiply_differences(&product, nodes[k], nodes, k);
        multiply_differences(&product, nodes[k], nodes + k + 1, polynomial->count - k - 1);
        polynomial->weights[k] = ldexp(1 / product.mantissa, -product.exponent);
    }
}

double sb_interpolate(const sb_barycentric *polynomial, double x) {
    pair sum = {0}, total = {0};
    size_t k = 0;
    for (; k + 2 <= polynomial->count; k += 2) {
        pair term = load_pair(polynomial->weights + k) / (x - load_pair(polynomial->nodes + k));
        sum += term * load_pair(polynomial->values + k);
        total += term;
    }
    if (k < polynomial->count) {
        double term = polynomial->weights[k] / (x - polynomial->nodes[k]);
        sum[0] += term * polynomial->values[k];
        total[0] += term;
    }
    double value = (sum[0] + sum[1]) / (total[0] + total[1]);
    for (k = 0; !isfinite(value) && k < polynomial->count; k++)
        if (polynomial->nodes[k] == x)
            return polynomial->values[k];
    return value;
}
