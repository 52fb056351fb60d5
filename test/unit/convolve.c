// The vector paths of the FIR and mixer kernels against the reference, and against themselves when
// the work is cut up. Inputs have exactly the size that a kernel may read, with NaN between rows.
#include "check.h"

#include "base/integer.h"
#include "kernel/convolve.h"
#include "kernel/mixer.h"

#include <math.h>
#include <string.h>

enum { TRIALS = 300, MOST_TERMS = 40 };

static float *random_floats(size_t count) {
    float *values = malloc((count + 1) * sizeof *values);
    CHECK(values);
    for (size_t n = 0; n < count; n++)
        values[n] = random_float();
    values[count] = NAN;
    return values;
}

// The same output buffer three times: for the reference, for one call, and for two.
typedef struct {
    float *expected, *whole, *parts;
    size_t count;
} results;

static results make_results(size_t count) {
    results r = {random_floats(count), random_floats(count), random_floats(count), count};
    memcpy(r.whole, r.expected, count * sizeof(float));
    memcpy(r.parts, r.expected, count * sizeof(float));
    return r;
}

static void check_results(results r, float tolerance) {
    for (size_t n = 0; n < r.count; n++)
        CHECK(fabsf(r.whole[n] - r.expected[n]) <= tolerance && r.whole[n] == r.parts[n]);
    CHECK(isnan(r.whole[r.count]) && isnan(r.parts[r.count]));
    free(r.expected);
    free(r.whole);
    free(r.parts);
}

typedef enum { WEIGH, DOT, COPY } operation;

static void apply(const sb_convolve_kernels *kernels, operation op, float *out, const float *in,
                  sb_rows rows, sb_terms terms, size_t first, size_t end) {
    out += first * rows.out_stride;
    in += first * rows.in_stride;
    rows.count = end - first;
    if (op == WEIGH)
        kernels->weigh(out, in, rows, terms);
    else if (op == DOT)
        kernels->dot(out, in, rows, terms.taps, terms.count);
    else
        kernels->copy(out, in, rows);
}

static sb_rows random_rows(operation op, size_t lanes) {
    size_t power = (size_t)1 << random_between(0, 3), width = SB_MIN(power, lanes / 2);
    if (op != DOT && random_bits() % 2)
        width = (size_t)random_between(1, random_bits() % 2 ? 20 : 150);
    size_t steps = random_bits() % 2 ? (size_t)random_between(1, 3) : lanes << random_bits() % 2;
    return (sb_rows){(size_t)random_between(1, 50), width, steps * width,
                     (size_t)random_between(1, 2) * width};
}

static void check_rows(const sb_convolve_kernels *kernels, operation op) {
    sb_rows rows = random_rows(op, kernels->lanes);
    size_t offsets[MOST_TERMS], span = rows.width, count = 0;
    if (op == DOT)
        span = count = (size_t)random_between(0, random_bits() % 2 ? 20 : 700) * rows.width;
    for (size_t end = (size_t)random_between(0, MOST_TERMS); op == WEIGH && count < end; count++) {
        // Mostly in runs one row apart, over which the kernel slides.
        offsets[count] = count && random_bits() % 8 ? offsets[count - 1] + rows.in_stride
                                                    : (size_t)random_between(0, 99);
        span = SB_MAX(span, offsets[count] + rows.width);
    }
    size_t size = (rows.count - 1) * rows.in_stride + span;
    float *in = random_floats(size), *taps = random_floats(count);
    for (size_t n = 0; n < size; n++)
        if (n % rows.in_stride >= span)
            in[n] = NAN;
    sb_terms terms = {taps, offsets, count};
    results r = make_results((rows.count - 1) * rows.out_stride + rows.width);
    size_t cut = (size_t)random_between(0, (int64_t)rows.count - 1);
    apply(&sb_convolve_generic, op, r.expected, in, rows, terms, 0, rows.count);
    apply(kernels, op, r.whole, in, rows, terms, 0, rows.count);
    apply(kernels, op, r.parts, in, rows, terms, cut, rows.count);
    apply(kernels, op, r.parts, in, rows, terms, 0, cut);
    check_results(r, op == COPY ? 0 : 5e-5F);
    free(in);
    free(taps);
}

typedef struct {
    sb_mixer_input in;
    const float *phasors;
    size_t steps, signals;
} mixing;

// With `signals` 0 it splits, and puts the imaginary parts after the real ones.
static void mix(const sb_mixer_kernels *kernels, float *out, mixing m, size_t first, size_t end) {
    size_t skipped = first * SB_MAX(m.signals, 1) * (m.in.is_complex ? 2 : 1);
    m.in.samples = (const char *)m.in.samples + skipped * (m.in.is_int8 ? 1 : sizeof(float));
    float scale = m.in.is_int8 ? 1.0F / 128 : 1;
    sb_phasor_run run = {m.phasors + first, m.phasors + m.steps + first, 0.3F * scale,
                         -0.4F * scale};
    if (m.signals)
        kernels->rotate(out + 2 * first * m.signals, m.in.samples, m.in.is_complex,
                        m.phasors + 2 * first, end - first, m.signals);
    else
        kernels->split(out + first, out + m.steps + first, m.in, &run, end - first);
}

static void check_mixer(const sb_mixer_kernels *kernels) {
    size_t steps = (size_t)random_between(1, 70), cut = (size_t)random_between(0, (int64_t)steps);
    size_t signals = (size_t)random_between(0, random_bits() % 2 ? 2 : 20);
    size_t samples = steps * SB_MAX(signals, 1);
    bool is_complex = random_bits() % 2;
    float *in = random_floats(samples * (is_complex ? 2 : 1)), *phasors = random_floats(2 * steps);
    results r = make_results(2 * samples);
    mixing m = {{in, is_complex, !signals && random_bits() % 2}, phasors, steps, signals};
    mix(&sb_mixer_generic, r.expected, m, 0, steps);
    mix(kernels, r.whole, m, 0, steps);
    mix(kernels, r.parts, m, cut, steps);
    mix(kernels, r.parts, m, 0, cut);
    check_results(r, 3e-7F);
    free(in);
    free(phasors);
}

int main(void) {
    for (sb_cpu path = SB_CPU_AVX2; path < SB_CPU_PATHS; path++) {
        for (int trial = 0; trial < TRIALS && sb_cpu_supports(path); trial++) {
            for (operation op = WEIGH; op <= COPY; op++)
                check_rows(SB_KERNELS(sb_convolve, path), op);
            check_mixer(SB_KERNELS(sb_mixer, path));
        }
    }
    return 0;
}
