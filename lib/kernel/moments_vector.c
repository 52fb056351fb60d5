#include "kernel/moments.h"

#include "kernel/vector.h"

// A register of doubles has half as many lanes. These types may lie at any address.
enum { HALF = LANES / 2 };
typedef float narrow __attribute__((vector_size(4 * HALF), aligned(4), may_alias));
typedef double wide __attribute__((vector_size(8 * HALF), aligned(8), may_alias));
typedef int64_t wide_bits __attribute__((vector_size(8 * HALF)));

#if LANES == 16
#define PARTNERS 1, 0, 3, 2, 5, 4, 7, 6
#elif LANES == 8
#define PARTNERS 1, 0, 3, 2
#else
#define PARTNERS 1, 0
#endif

static void add(const float *x, size_t count, bool paired, double *sums, double *squares,
                double *peaks) {
    size_t i = 0;
    for (; i + HALF <= count; i += HALF) {
        wide value = __builtin_convertvector(*(const narrow *)(x + i), wide);
        wide square = value * value, peak = *(wide *)(peaks + i);
        wide power = square;
        if (paired)
            power += __builtin_shufflevector(square, square, PARTNERS);
        wide_bits higher = (wide_bits)(power > peak);
        *(wide *)(sums + i) += value;
        *(wide *)(squares + i) += square;
        *(wide *)(peaks + i) = (wide)(((wide_bits)power & higher) | ((wide_bits)peak & ~higher));
    }
    sb_moments_generic.add(x + i, count - i, paired, sums + i, squares + i, peaks + i);
}

const sb_moments_kernels SB_THIS_PATH(sb_moments) = {add};
