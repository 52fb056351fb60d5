// The vector loops only watch for overflow. A stage that has any is done again by the reference.
#include "kernel/radix2.h"

#include "kernel/vector_codes.h"

typedef uint64_t ulongs __attribute__((vector_size(4 * LANES)));

enum { MOST_BITS = 31 }; // so that a sum fits in a lane
// A stage that does not halve, among the rules of those that do.
#define UNHALVED SB_ROUND_UNSET

// Lanes are unsigned, so that they may wrap. This keeps their sign.
INLINE uints shifted_down(uints x, int bits) {
    return (uints)((ints)x >> bits);
}

INLINE uints load_words(const int32_t *from) {
    return (uints)load_codes(from, sizeof *from);
}

INLINE void store_words(int32_t *to, uints words) {
    store_codes(to, (ints)words, sizeof *to);
}

INLINE ulongs even_products(uints a, uints b) {
#if LANES == 16
    return (ulongs)_mm512_mul_epi32((__m512i)a, (__m512i)b);
#elif LANES == 8
    return (ulongs)_mm256_mul_epi32((__m256i)a, (__m256i)b);
#else
    return (ulongs)vmull_s32(vmovn_s64((int64x2_t)a), vmovn_s64((int64x2_t)b));
#endif
}

INLINE uints swapped(uints x) {
    return __builtin_shufflevector(x, x, EACH_LANE(SWAPPED_LANE));
}

#define LOW_WORD_LANE(i) ((i) % 2 ? LANES + (i)-1 : (i))
#define HIGH_WORD_LANE(i) (LOW_WORD_LANE(i) + 1)

// The products of the even and the odd lanes, divided by 2^32.
INLINE uints high_words(ulongs even, ulongs odd, sb_rounding round) {
    uints high = __builtin_shufflevector((uints)even, (uints)odd, EACH_LANE(HIGH_WORD_LANE));
    uints low = __builtin_shufflevector((uints)even, (uints)odd, EACH_LANE(LOW_WORD_LANE));
    if (round == SB_ROUND_FLOOR)
        return high;
    uints tie_rises = round == SB_ROUND_AWAY ? ~high >> 31 : high & 1;
    return high - (uints)(low > 0x80000000U - tie_rises);
}

// x fits in the width whose top bit is `top` when x + top has no higher bit.
typedef struct {
    uints top, seen;
} watch;

INLINE uints watched(watch *w, uints x) {
    w->seen |= x + w->top;
    return x;
}

INLINE bool all_fit(const watch *w) {
    uint32_t seen = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        seen |= w->seen[lane];
    return seen / 2 < w->top[0];
}

// The halved value fits in a bit less exactly when the watched one fits.
INLINE uints halved(watch *w, uints x, sb_rounding round) {
    if (round == SB_ROUND_AWAY)
        x += ~x >> 31;
    if (round == SB_ROUND_EVEN) // this could lift a value that is 1 too low
        x += watched(w, x) >> 1 & 1;
    return round == UNHALVED ? watched(w, x) : shifted_down(watched(w, x), 1);
}

#define RUN_LANE(i) ((i) / (2 * RUN) * RUN + (i) % RUN + (i) / RUN % 2 * LANES)
#define LATER_RUN_LANE(i) (RUN_LANE(i) + LANES / 2)
#define STORE_RUNS_OF(length)                                                                      \
    do {                                                                                           \
        enum { RUN = SB_MIN(length, LANES / 2) };                                                  \
        store_words(to, __builtin_shufflevector(u, v, EACH_LANE(RUN_LANE)));                       \
        store_words(to + LANES, __builtin_shufflevector(u, v, EACH_LANE(LATER_RUN_LANE)));         \
    } while (0)

// Runs of u and of v, in turn.
INLINE void store_short_runs(int32_t *to, size_t run, uints u, uints v) {
    if (run == 1)
        STORE_RUNS_OF(1);
    else if (run == 2)
        STORE_RUNS_OF(2);
    else if (run == 4)
        STORE_RUNS_OF(4);
    else
        STORE_RUNS_OF(8);
}

INLINE bool butterflies(sb_radix2_stage s, sb_rounding halving, sb_rounding product_round,
                        bool short_runs, const int32_t *in, int32_t *out) {
    size_t half = s.size / 2;
    watch w = {(uints){0} + (1U << (s.bits - 1))};
    for (size_t i = 0; i < half; i += LANES) {
        size_t twiddle = short_runs ? i : i & -s.run;
        const int32_t *table = s.twiddles + twiddle;
        uints cosine = short_runs ? load_words(table) : (uints){0} + (uint32_t)table[0];
        uints sine = short_runs ? load_words(table + half) : (uints){0} + (uint32_t)table[half];
        uints odd_cosine = short_runs ? swapped(cosine) : cosine;
        uints odd_sine = short_runs ? swapped(sine) : sine;
        uints u[2], d[2], odd[2];
        UNROLL
        for (size_t part = 0; part < 2; part++) {
            uints a = load_words(in + part * s.size + i);
            uints b = load_words(in + part * s.size + half + i);
            u[part] = halved(&w, a + b, halving);
            d[part] = watched(&w, a - b);
            d[part] += d[part]; // puts the product's whole part in its high word
            odd[part] = swapped(d[part]);
        }
        uints v[] = {high_words(even_products(d[0], cosine) - even_products(d[1], sine),
                                even_products(odd[0], odd_cosine) - even_products(odd[1], odd_sine),
                                product_round),
                     high_words(even_products(d[0], sine) + even_products(d[1], cosine),
                                even_products(odd[0], odd_sine) + even_products(odd[1], odd_cosine),
                                product_round)};
        UNROLL
        for (size_t part = 0; part < 2; part++) {
            int32_t *to = out + part * s.size + i + twiddle;
            v[part] = halved(&w, v[part], halving);
            if (short_runs) {
                store_short_runs(to, s.run, u[part], v[part]);
            } else {
                store_words(to, u[part]);
                store_words(to + s.run, v[part]);
            }
        }
    }
    return all_fit(&w);
}

INLINE bool butterflies_with(const sb_radix2_stage *s, sb_rounding halving, const int32_t *in,
                             int32_t *out) {
    if (s->product_round != SB_ROUND_FLOOR)
        return butterflies(*s, halving, s->product_round, s->run < LANES, in, out);
    return s->run < LANES ? butterflies(*s, halving, SB_ROUND_FLOOR, true, in, out)
                          : butterflies(*s, halving, SB_ROUND_FLOOR, false, in, out);
}

static uint64_t stage(const sb_radix2_stage *s, const int32_t *in, int32_t *out) {
    bool done = s->size / 2 >= LANES && s->bits <= MOST_BITS &&
                (!s->halves                   ? butterflies_with(s, UNHALVED, in, out)
                 : s->round == SB_ROUND_FLOOR ? butterflies_with(s, SB_ROUND_FLOOR, in, out)
                 : s->round == SB_ROUND_AWAY  ? butterflies_with(s, SB_ROUND_AWAY, in, out)
                                              : butterflies_with(s, SB_ROUND_EVEN, in, out));
    return done ? 0 : sb_radix2_generic.stage(s, in, out);
}

static void load_planes(const void *codes, size_t bytes, size_t stride, size_t apart, int shift,
                        size_t size, int32_t *planes) {
    if (size < LANES || stride != 1 + apart || apart > 1) {
        sb_radix2_generic.load(codes, bytes, stride, apart, shift, size, planes);
        return;
    }
    for (size_t n = 0; n < size; n += LANES) {
        const char *from = (const char *)codes + n * stride * bytes;
        floats a = (floats)load_codes(from, bytes);
        floats b = apart ? (floats)load_codes(from + LANES * bytes, bytes) : (floats){0};
        store_words(planes + n, (uints)(apart ? evens(a, b) : a) << shift);
        store_words(planes + size + n, (uints)(apart ? odds(a, b) : b) << shift);
    }
}

static void store_planes(const int32_t *planes, size_t size, size_t count, size_t bytes,
                         void *codes) {
    char *to = codes;
    size_t n = 0;
    for (; n + LANES <= count; n += LANES, to += 2 * bytes * LANES) {
        floats re = (floats)load_words(planes + n), im = (floats)load_words(planes + size + n);
        store_codes(to, (ints)zip_low(re, im), bytes);
        store_codes(to + LANES * bytes, (ints)zip_high(re, im), bytes);
    }
    sb_radix2_generic.store(planes + n, size, count - n, bytes, to);
}

#define MIRRORED_LANE(i) ((LANES - 1 - (i)) ^ 1)
#define IMAGINARY_LANE(i) ((i) % 2 ? ~0U : 0)

INLINE uints conjugate(uints z) {
    uints imaginary = {EACH_LANE(IMAGINARY_LANE)};
    return (z ^ imaginary) - imaginary;
}

// Bin 0 is its own partner, so the vectors start at bin 1. The last may overlap the one before.
INLINE bool part_with(sb_parting p, sb_rounding round, const char *spectrum, char *a, char *b) {
    enum { BINS = LANES / 2 };
    size_t bin_bytes = 2 * p.bytes;
    watch w = {(uints){0} + (1U << p.bits)};
    for (size_t next = 1; next < p.bins; next += BINS) {
        size_t bin = SB_MIN(next, p.bins - BINS), at = bin * bin_bytes;
        uints x = (uints)load_codes(spectrum + at, p.bytes);
        uints y = (uints)load_codes(spectrum + (p.size - bin - (BINS - 1)) * bin_bytes, p.bytes);
        y = __builtin_shufflevector(y, y, EACH_LANE(MIRRORED_LANE));
        store_codes(a + at, (ints)halved(&w, x + conjugate(y), round), p.bytes);
        store_codes(b + at, (ints)halved(&w, swapped(y) + conjugate(swapped(x)), round), p.bytes);
    }
    return all_fit(&w);
}

static bool part(const sb_parting *p, const void *spectrum, void *a, void *b) {
    if (p->bins <= LANES / 2 || p->bits >= MOST_BITS)
        return sb_radix2_generic.part(p, spectrum, a, b);
    return sb_part_bins(p, spectrum, 0, 1, a, b) &&
           (p->round == SB_ROUND_FLOOR  ? part_with(*p, SB_ROUND_FLOOR, spectrum, a, b)
            : p->round == SB_ROUND_AWAY ? part_with(*p, SB_ROUND_AWAY, spectrum, a, b)
                                        : part_with(*p, SB_ROUND_EVEN, spectrum, a, b));
}

const sb_radix2_kernels SB_THIS_PATH(sb_radix2) = {load_planes, stage, store_planes, part};
