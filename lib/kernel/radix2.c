#include "kernel/radix2.h"

#include "kernel/quantize.h"

static void load(const void *codes, size_t bytes, size_t stride, size_t apart, int shift,
                 size_t size, int32_t *planes) {
    for (size_t n = 0; n < size; n++) {
        uint32_t re = (uint32_t)sb_short_code(codes, bytes, n * stride);
        uint32_t im = apart ? (uint32_t)sb_short_code(codes, bytes, n * stride + apart) : 0;
        planes[n] = (int32_t)(re << shift);
        planes[size + n] = (int32_t)(im << shift);
    }
}

static inline int32_t scaled(const sb_radix2_stage *s, sb_wide x, uint64_t *overflows) {
    return (int32_t)(s->halves ? sb_fit(sb_drop(x, 1, s->round), s->bits - 1, s->fit, overflows)
                               : x);
}

static uint64_t stage(const sb_radix2_stage *s, const int32_t *in, int32_t *out) {
    size_t half = s->size / 2;
    uint64_t overflows = 0;
    for (size_t i = 0; i < half; i++) {
        size_t twiddle = i & -s->run;
        int64_t cosine = s->twiddles[twiddle], sine = s->twiddles[half + twiddle], u[2], d[2];
        for (size_t part = 0; part < 2; part++) {
            int64_t a = in[part * s->size + i], b = in[part * s->size + half + i];
            u[part] = (int64_t)sb_fit(a + b, s->bits, s->fit, &overflows);
            d[part] = (int64_t)sb_fit(a - b, s->bits, s->fit, &overflows);
        }
        sb_wide products[] = {(sb_wide)(d[0] * cosine) - (sb_wide)(d[1] * sine),
                              (sb_wide)(d[0] * sine) + (sb_wide)(d[1] * cosine)};
        for (size_t part = 0; part < 2; part++) {
            sb_wide v = sb_drop(products[part], SB_RADIX2_BITS - 1, s->product_round);
            int32_t *to = out + part * s->size + i + twiddle;
            to[0] = scaled(s, u[part], &overflows);
            to[s->run] = scaled(s, sb_fit(v, s->bits, s->product_fit, &overflows), &overflows);
        }
    }
    return overflows;
}

static void store(const int32_t *planes, size_t size, size_t count, size_t bytes, void *codes) {
    for (size_t n = 0; n < count; n++) {
        sb_set_short_code(codes, bytes, 2 * n, planes[n]);
        sb_set_short_code(codes, bytes, 2 * n + 1, planes[size + n]);
    }
}

bool sb_part_bins(const sb_parting *parting, const void *spectrum, size_t first, size_t end,
                  void *a, void *b) {
    uint64_t overflows = 0;
    for (size_t bin = first; bin < end; bin++) {
        int64_t p[2], q[2];
        for (size_t n = 0; n < 2; n++) {
            p[n] = sb_short_code(spectrum, parting->bytes, 2 * bin + n);
            q[n] = sb_short_code(spectrum, parting->bytes, 2 * (bin ? parting->size - bin : 0) + n);
        }
        sb_wide sums[4];
        sb_parted_sums(p, q, sums);
        for (size_t n = 0; n < 4; n++) {
            sb_wide half = sb_drop(sums[n], 1, parting->round);
            half = sb_fit(half, parting->bits, SB_FIT_SATURATE, &overflows);
            sb_set_short_code(n < 2 ? a : b, parting->bytes, 2 * bin + n % 2, (int32_t)half);
        }
    }
    return !overflows;
}

static bool part(const sb_parting *parting, const void *spectrum, void *a, void *b) {
    return sb_part_bins(parting, spectrum, 0, parting->bins, a, b);
}

const sb_radix2_kernels sb_radix2_generic = {load, stage, store, part};
