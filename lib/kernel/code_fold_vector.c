// Works down a strip one vector wide, widening each sample once. Taps of up to 16 bits share a lane
// in twos, as do the samples of neighbouring rows, so that one instruction makes two products.
#include "kernel/code_fold.h"

#include "base/integer.h"
#include "kernel/vector_codes.h"

enum { GROUP = 8, MOST_ROWS = 8 * GROUP, MOST_DEPTH = 128 };

INLINE ints paired(ints low, ints high) {
    return (low & 0xffff) | (ints)((uints)high << 16);
}

INLINE ints sum_of_products(ints a, ints b) {
#if LANES == 16
    return (ints)_mm512_madd_epi16((__m512i)a, (__m512i)b);
#elif LANES == 8
    return (ints)_mm256_madd_epi16((__m256i)a, (__m256i)b);
#else
    int16x8_t x = (int16x8_t)a, y = (int16x8_t)b;
    return vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)), vmull_high_s16(x, y));
#endif
}

// Copies `count` vectors that lie `stride` bytes apart, each paired with the next if asked.
INLINE void gather(const char *from, size_t bytes, size_t stride, size_t count, bool pairs,
                   ints *to) {
    ints last = load_codes(from, bytes);
    for (size_t i = 1; i < count; i++) {
        ints next = load_codes(from + i * stride, bytes);
        to[i - 1] = pairs ? paired(last, next) : last;
        last = next;
    }
    to[count - 1] = pairs ? paired(last, (ints){0}) : last;
}

INLINE void weigh(const ints *samples, const ints *taps, size_t depth, bool pairs, size_t rows,
                  int32_t *out, size_t row) {
    ints sums[GROUP] = {0};
    for (size_t t = 0; t < depth; t += 1 + pairs) {
        UNROLL
        for (size_t r = 0; r < GROUP; r++)
            sums[r] += pairs ? sum_of_products(samples[r + t], taps[t]) : samples[r + t] * taps[t];
    }
    UNROLL
    for (size_t r = 0; r < GROUP; r++)
        if (r < rows)
            store_codes(out + r * row, sums[r], sizeof *out);
}

INLINE void fold_strips(sb_code_fold_job job, size_t bytes, bool pairs) {
    ints samples[MOST_ROWS + MOST_DEPTH + GROUP], taps[MOST_DEPTH];
    for (size_t first = 0; first < job.rows; first += MOST_ROWS) {
        size_t rows = SB_MIN(MOST_ROWS, job.rows - first), filled = rows + job.depth - 1;
        memset(samples + filled, 0, GROUP * sizeof *samples);
        for (size_t next = 0; next < job.width; next += LANES) {
            size_t column = SB_MIN(next, job.width - LANES), at = first * job.row + column;
            gather((const char *)(job.taps + column), sizeof *job.taps, job.row * sizeof *job.taps,
                   job.depth, pairs, taps);
            gather((const char *)job.in + at * bytes, bytes, job.row * bytes, filled, pairs,
                   samples);
            for (size_t r = 0; r < rows; r += GROUP)
                weigh(samples + r, taps, job.depth, pairs, rows - r, job.out + at + r * job.row,
                      job.row);
        }
    }
}

static void fold(const sb_code_fold_job *job) {
    if (job->width < LANES || job->depth > MOST_DEPTH)
        sb_code_fold_generic.fold(job);
    else if (job->tap_bits > 16)
        fold_strips(*job, job->in_bytes, false);
    else if (job->in_bytes == 1)
        fold_strips(*job, 1, true);
    else
        fold_strips(*job, 2, true);
}

const sb_code_fold_kernels SB_THIS_PATH(sb_code_fold) = {fold};
