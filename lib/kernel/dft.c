#include "kernel/dft.h"

#include "base/integer.h"
#include "kernel/spectrum.h"

const sb_dft_kernels sb_dft_generic = {0};

bool sb_is_smooth(size_t size) {
    for (size_t prime = 2; prime <= 5; prime++)
        while (size > 1 && size % prime == 0)
            size /= prime;
    return size == 1;
}

// The last pass has no twiddles, which leaves it the registers for a large radix. Only it can
// be 10.
static uint8_t next_radix(size_t size) {
    if (size == 10 || size == 20 || size == 40)
        return (uint8_t)(size == 10 ? 10 : size / 10);
    if (size % 3 == 0 || size % 5 == 0)
        return size % 3 == 0 ? 3 : 5;
    int bits = sb_ceil_log2(size);
    return bits == 1 ? 2 : bits % 3 ? 4 : 8;
}

bool sb_plan_columns(sb_column_plan *plan, size_t size, sb_pool *pool, sb_error *err) {
    float *twiddle = sb_alloc(pool, 2 * size, sizeof *twiddle, err);
    if (!twiddle)
        return false;
    *plan = (sb_column_plan){.size = size, .twiddles = twiddle};
    for (size_t span = size; span > 1;) {
        size_t radix = plan->radices[plan->passes++] = next_radix(span);
        for (size_t p = 0; p < span / radix; p++)
            for (size_t r = 1; r < radix; r++, twiddle += 2)
                sb_twiddle(p * r, span, &twiddle[0], &twiddle[1]);
        span /= radix;
    }
    return true;
}

bool sb_plan_long(sb_long_plan *plan, size_t size, size_t lanes, sb_pool *pool, sb_error *err) {
    float *twiddles = sb_alloc(pool, 2 * size, sizeof *twiddles, err);
    if (!twiddles)
        return false;
    for (size_t row = 0; row < size / lanes; row++)
        for (size_t lane = 0; lane < lanes; lane++) {
            float *at = twiddles + 2 * lanes * row + lane;
            sb_twiddle(row * sb_quad_order(lane, lanes), size, at, at + lanes);
        }
    plan->twiddles = twiddles;
    return sb_plan_columns(&plan->columns, size / lanes, pool, err);
}

size_t sb_short_work_floats(const sb_short_plan *plan, size_t lanes) {
    size_t results = 2 * plan->signals * (plan->columns.size + 1);
    return lanes * (sb_round_up(plan->size * plan->step, lanes) + results + 2 * plan->columns.size);
}
