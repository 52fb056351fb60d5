// Lane for lane, the same operations as wave.c.
#include "kernel/wave_common.h"

#include "base/integer.h"
#include "kernel/vector.h"

DEFINE_THREEFRY(threefry, uints)

INLINE floats polynomial(const float *terms, size_t count, floats x) {
    floats sum = splat(terms[0]);
    UNROLL
    for (size_t term = 1; term < count; term++)
        sum = madd(sum, x, splat(terms[term]));
    return sum;
}

INLINE void phasor(uints angle, floats length, floats *re, floats *im) {
    floats x = to_floats((ints)(angle << 1)) * 0x1p-31F;
    length = (floats)((uints)length ^ ((angle + (uint32_t)QUARTER_TURN) & 0x80000000U));
    *re = length * polynomial(cosine_terms, SB_COUNT(cosine_terms), x * x);
    *im = length * (x * polynomial(sine_terms, SB_COUNT(sine_terms), x * x));
}

INLINE floats square_root(floats x) {
#if LANES == 16
    return _mm512_sqrt_ps(x);
#elif LANES == 8
    return _mm256_sqrt_ps(x);
#else
    return vsqrtq_f32(x);
#endif
}

INLINE floats radius(uints coarse, uints fine) {
    floats u = madd(to_floats((ints)(coarse >> 1)), splat(0x1p-31F),
                    to_floats((ints)(2 * fine + 1)) * 0x1p-41F);
    ints exponent = ((ints)u - (int32_t)ROOT_HALF_BITS) >> (int)MANTISSA_BITS;
    floats x = (floats)((uints)u - ((uints)exponent << (int)MANTISSA_BITS)) - 1;
    floats rest = x * polynomial(log_terms, SB_COUNT(log_terms), x);
    return square_root(madd(to_floats(exponent), splat(minus_log_4), rest));
}

// Leaves the words where their numbers will go. Shaping them in a second pass keeps each loop short
// enough for the processor to overlap several turns of it.
static void draw(sb_noise_key key, uint64_t first_batch, size_t batches, float *out) {
    for (uint64_t batch = first_batch; batches; batches--, batch++, out += SB_BATCH) {
        for (uint32_t column = 0; column < SB_BATCH_COLUMNS; column += LANES) {
            uints x[4] = {(uints){EACH_LANE()} + column, (uints){0} + (uint32_t)batch,
                          (uints){0} + (uint32_t)(batch >> 32)};
            threefry(key, x);
            for (size_t word = 0; word < 4; word++)
                store(out + word * SB_BATCH_COLUMNS + column, (floats)x[word]);
        }
    }
}

static void gaussian(sb_noise_key key, uint64_t first_batch, size_t batches, float *out) {
    const uint32_t fine = FINE_RADIUS_MASK;
    draw(key, first_batch, batches, out);
    for (; batches; batches--, out += SB_BATCH) {
        for (size_t n = 0; n < SB_BATCH / 2; n += LANES) {
            uints angle = (uints)load(out + n + SB_BATCH / 2);
            floats re, im;
            phasor(angle & ~fine, radius((uints)load(out + n), angle & fine), &re, &im);
            store(out + n, re);
            store(out + n + SB_BATCH / 2, im);
        }
    }
}

static void uniform(sb_noise_key key, uint64_t first_batch, size_t batches, float *out) {
    draw(key, first_batch, batches, out);
    for (size_t n = 0; n < batches * SB_BATCH; n += LANES)
        store(out + n, to_floats((ints)load(out + n) >> 7 | 1) * 0x1p-24F);
}

static void phasors(const uint32_t *angles, size_t count, float *out) {
    size_t n = 0;
    for (; n + LANES <= count; n += LANES) {
        uints angle;
        floats re, im;
        memcpy(&angle, angles + n, sizeof angle);
        phasor(angle, splat(1), &re, &im);
        store(out + 2 * n, zip_low(re, im));
        store(out + 2 * n + LANES, zip_high(re, im));
    }
    sb_wave_generic.phasors(angles + n, count - n, out + 2 * n);
}

static void add_rows(sb_wave_target to, const float *rows, float gain) {
    if (to.stride == to.width)
        add_rows_loop(to.out, 1, 0, to.steps * to.width, rows, gain);
    else if (to.width == 1)
        add_rows_loop(to.out, to.steps, to.stride, 1, rows, gain);
    else if (to.width == 2)
        add_rows_loop(to.out, to.steps, to.stride, 2, rows, gain);
    else
        add_rows_loop(to.out, to.steps, to.stride, to.width, rows, gain);
}

INLINE void add_wave_of(sb_wave_target to, size_t parts, const float *wave, float gain) {
    if (to.stride == parts)
        add_wave_loop(to.out, to.steps, parts, parts, parts, wave, gain);
    else if (to.width == parts)
        add_wave_loop(to.out, to.steps, to.stride, parts, parts, wave, gain);
    else if (to.stride == 2 * parts)
        add_wave_loop(to.out, to.steps, 2 * parts, 2 * parts, parts, wave, gain);
    else
        add_wave_loop(to.out, to.steps, to.stride, to.width, parts, wave, gain);
}

static void add_wave(sb_wave_target to, bool is_complex, const float *wave, float gain) {
    if (is_complex)
        add_wave_of(to, 2, wave, gain);
    else
        add_wave_of(to, 1, wave, gain);
}

const sb_wave_kernels SB_THIS_PATH(sb_wave) = {gaussian, uniform, phasors, add_rows, add_wave};
