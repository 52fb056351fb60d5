// The firmware's radix-2 transform, in integers of up to 32 bits. Every path gives the same bits.
//
// The butterflies are those of decimation in frequency, but the values move as in Stockham's form:
// every stage reads two whole halves, and the last leaves the bins in natural order. A transform is
// held in planes: `size` real parts, then as many imaginary ones.
#ifndef SB_KERNEL_RADIX2_H
#define SB_KERNEL_RADIX2_H

#include "kernel/cpu.h"
#include "kernel/fixed.h"

enum { SB_RADIX2_BITS = 32, SB_RADIX2_LONG_RUN = 16 };

// Butterfly i takes values i and i + size/2. Its sum goes to 2*i - i % run, and its product `run`
// places later.
typedef struct {
    size_t size;
    size_t run; // 1 in the first stage, and doubled in each
    // Planes of size/2 twiddles, in units of 2^-31. Butterfly i has entry i - i % run. With a run
    // shorter than SB_RADIX2_LONG_RUN, entry i must be the same as that.
    const int32_t *twiddles;
    int bits;
    bool halves;
    sb_rounding round, product_round;
    sb_fitting fit, product_fit;
} sb_radix2_stage;

typedef struct {
    size_t size, bins;
    size_t bytes; // of a code: 1, 2 or 4
    int bits;
    sb_rounding round;
} sb_parting;

// Codes have 1, 2 or 4 bytes.
typedef struct {
    // Value n has its real part at code n * stride, and its imaginary part `apart` codes later, or
    // none if that is 0. Both are shifted left.
    void (*load)(const void *codes, size_t bytes, size_t stride, size_t apart, int shift,
                 size_t size, int32_t *planes);
    // Returns the number of overflows.
    uint64_t (*stage)(const sb_radix2_stage *stage, const int32_t *in, int32_t *out);
    // Writes the first `count` values as re, im.
    void (*store)(const int32_t *planes, size_t size, size_t count, size_t bytes, void *codes);
    // From the spectrum of a + jb, in natural order as re, im, to those of a and b. False if any
    // result does not fit; the outputs are then of no use.
    bool (*part)(const sb_parting *parting, const void *spectrum, void *a, void *b);
} sb_radix2_kernels;

// Twice A.re, A.im, B.re and B.im of bin k, from re, im of X[k] and X[N - k].
static inline void sb_parted_sums(const int64_t p[2], const int64_t q[2], sb_wide sums[4]) {
    sums[0] = (sb_wide)p[0] + q[0];
    sums[1] = (sb_wide)p[1] - q[1];
    sums[2] = (sb_wide)p[1] + q[1];
    sums[3] = (sb_wide)q[0] - p[0];
}

// The reference `part` for bins [first, end) alone.
bool sb_part_bins(const sb_parting *parting, const void *spectrum, size_t first, size_t end,
                  void *a, void *b);

SB_DECLARE_KERNELS(sb_radix2_kernels, sb_radix2);

#endif
