// Each path of the integer filterbank's kernels against the reference.
#include "check.h"

#include "kernel/code_fold.h"
#include "kernel/quantize.h"
#include "kernel/radix2.h"

#include <string.h>

enum { TRIALS = 4000, MOST = 128, MOST_FOLDED = 1 << 14 };

static int32_t random_code(int bits) {
    return (int32_t)random_bits() >> (32 - bits);
}

// Two codes whose sum and difference lie at the very edges of the width, or just past them.
static void make_edge(int bits, int32_t *a, int32_t *b) {
    int64_t top = (int64_t)1 << (bits - 1);
    *a = (int32_t)(random_bits() % 2 ? top - random_between(1, 2) : random_between(0, 1) - top);
    *b = random_bits() % 2 ? (int32_t)random_between(-2, 1) : ~*a;
}

static void check_stage(const sb_radix2_kernels *kernels) {
    int stages = (int)random_between(1, 7), bits = (int)random_between(2, 32);
    int twiddle_bits = (int)random_between(2, random_bits() % 2 ? 4 : 32); // few bits give ties
    int32_t twiddles[MOST], in[2 * MOST], out[2][2 * MOST] = {0};
    size_t size = (size_t)1 << stages, run = (size_t)1 << random_between(0, stages - 1);
    sb_radix2_stage stage = {size,
                             run,
                             twiddles,
                             bits,
                             random_bits() % 2,
                             (sb_rounding)random_between(0, 3),
                             (sb_rounding)random_between(0, 3),
                             random_bits() % 2 ? SB_FIT_WRAP : SB_FIT_SATURATE,
                             (sb_fitting)random_between(0, 4)};
    for (size_t i = 0; i < size; i++)
        twiddles[i] = i % run
                          ? twiddles[i - 1]
                          : (int32_t)((uint32_t)random_code(twiddle_bits) << (32 - twiddle_bits));
    for (size_t n = 0; n < 2 * size; n++)
        in[n] = random_code(SB_MAX(bits - 3, 1));
    size_t edge = random_bits() % (size / 2) + random_bits() % 2 * size;
    if (random_bits() % 2)
        make_edge(bits, &in[edge], &in[edge + size / 2]);
    CHECK(sb_radix2_generic.stage(&stage, in, out[0]) == kernels->stage(&stage, in, out[1]));
    CHECK(memcmp(out[0], out[1], sizeof out[0]) == 0);
}

static void fill(void *codes, size_t bytes, size_t count, int bits) {
    for (size_t n = 0; n < count; n++)
        sb_set_short_code(codes, bytes, n, random_code(bits));
}

static void check_moves(const sb_radix2_kernels *kernels, void *codes, void *out[2]) {
    size_t bytes = 1U << random_between(0, 2), size = 1U << random_between(0, 7);
    size_t apart = (size_t)random_between(0, 2), stride = apart + (size_t)random_between(1, 2);
    size_t count = (size_t)random_between(1, (int64_t)size);
    int shift = (int)random_between(0, 4);
    int32_t planes[2][2 * MOST] = {0};
    fill(codes, bytes, size * stride, 8 * (int)bytes - shift);
    sb_radix2_generic.load(codes, bytes, stride, apart, shift, size, planes[0]);
    kernels->load(codes, bytes, stride, apart, shift, size, planes[1]);
    CHECK(memcmp(planes[0], planes[1], sizeof planes[0]) == 0);
    sb_radix2_generic.store(planes[0], size, count, bytes, out[0]);
    kernels->store(planes[0], size, count, bytes, out[1]);
    CHECK(memcmp(out[0], out[1], 2 * count * bytes) == 0);
}

static void check_parting(const sb_radix2_kernels *kernels, void *codes, void *out[2]) {
    size_t bytes = 1U << random_between(0, 2), size = 1U << random_between(1, 7);
    sb_parting p = {size, size / 2 + random_bits() % 2, bytes,
                    (int)random_between(2, 8 * (int64_t)bytes), (sb_rounding)random_between(0, 3)};
    fill(codes, bytes, 2 * size, p.bits);
    size_t each = 2 * p.bins * bytes;
    bool fits = sb_radix2_generic.part(&p, codes, out[0], (char *)out[0] + each);
    CHECK(kernels->part(&p, codes, out[1], (char *)out[1] + each) == fits);
    CHECK(!fits || memcmp(out[0], out[1], 2 * each) == 0);
}

static void check_fold(const sb_code_fold_kernels *kernels, void *codes, void *out[2]) {
    static int32_t taps[MOST_FOLDED];
    size_t bytes = (size_t)random_between(1, 2), row = (size_t)random_between(1, 50);
    sb_code_fold_job job = {codes,
                            bytes,
                            taps,
                            (int)random_between(14, 18),
                            out[0],
                            (size_t)random_between(1, 80),
                            (size_t)random_between(1, (int64_t)row),
                            (size_t)random_between(1, 17),
                            row};
    fill(codes, bytes, (job.rows + job.depth) * row, bytes == 1 ? 8 : 10);
    fill(taps, sizeof *taps, job.depth * row, job.tap_bits);
    for (int i = 0; i < 2; i++)
        memset(out[i], 0, job.rows * row * sizeof *job.out);
    sb_code_fold_generic.fold(&job);
    job.out = out[1];
    kernels->fold(&job);
    CHECK(memcmp(out[0], out[1], job.rows * row * sizeof *job.out) == 0);
}

int main(void) {
    int32_t *room = calloc(MOST_FOLDED, 3 * sizeof *room);
    CHECK(room);
    void *codes = room, *out[] = {room + MOST_FOLDED, room + MOST_FOLDED + MOST_FOLDED};
    for (sb_cpu path = SB_CPU_AVX2; path < SB_CPU_PATHS; path++)
        for (int trial = 0; sb_cpu_supports(path) && trial < TRIALS; trial++) {
            for (int i = 0; i < 4; i++)
                check_stage(SB_KERNELS(sb_radix2, path));
            check_moves(SB_KERNELS(sb_radix2, path), codes, out);
            check_parting(SB_KERNELS(sb_radix2, path), codes, out);
            if (trial % 8 == 0)
                check_fold(SB_KERNELS(sb_code_fold, path), codes, out);
        }
    free(room);
    return 0;
}
