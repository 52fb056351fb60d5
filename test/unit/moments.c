// Every vector path gives the bits of the reference, and writes nothing past the count.
#include "kernel/moments.h"
#include "check.h"

enum { MOST = 100 };

static void compare(const sb_moments_kernels *kernels) {
    double expected[3][MOST] = {{0}}, actual[3][MOST] = {{0}};
    for (int round = 0; round < 200; round++) {
        float x[MOST];
        for (size_t i = 0; i < MOST; i++)
            x[i] = random_float() * (float)round;
        bool paired = round % 2;
        size_t at = (size_t)random_between(0, 9), count = (size_t)random_between(0, MOST - 10);
        count -= paired * (count % 2);
        sb_moments_generic.add(x + at, count, paired, expected[0] + at, expected[1] + at,
                               expected[2] + at);
        kernels->add(x + at, count, paired, actual[0] + at, actual[1] + at, actual[2] + at);
        for (size_t row = 0; row < 3; row++)
            for (size_t i = 0; i < MOST; i++)
                CHECK(actual[row][i] == expected[row][i]);
    }
}

int main(void) {
    for (sb_cpu path = SB_CPU_GENERIC; path < SB_CPU_PATHS; path++)
        if (sb_cpu_supports(path))
            compare(SB_KERNELS(sb_moments, path));
    return 0;
}
