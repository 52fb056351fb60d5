#include "stage/transform.h"

#include "kernel/convolve.h"
#include "kernel/spectrum.h"

#include <fftw3.h>
#include <string.h>

// Outside these the work leaves the cache, or the vectors are part empty, and FFTW is as fast.
enum { SHORT_MOST_POINTS = 256, SHORT_MOST_FLOATS = 4096, LONG_LEAST = 256, LONG_MOST = 1 << 16 };

typedef enum { BY_FFTW, ONE_LONG, MANY_SHORT } method;

struct sb_transform {
    sb_transform_shape shape;
    size_t step, signals; // floats in a step, and transforms in a block
    size_t area;          // floats that hold any one signal or its spectrum
    bool is_real, in_order;
    sb_signal_place *places;
    const float *unpack; // when a real signal is transformed as a complex one of half the size
    method method;
    fftwf_plan fftw;
    sb_long_plan one;
    sb_short_plan many;
    const sb_dft_kernels *dft;
    const sb_spectrum_kernels *spectrum;
    const sb_convolve_kernels *rows;
};

static sb_signal_place place_of(const sb_transform_shape *shape, size_t signal) {
    if (shape->kind == SB_REAL_SIGNALS)
        return (sb_signal_place){(uint32_t)signal, SB_NO_PART};
    if (shape->kind == SB_COMPLEX_SIGNALS)
        return (sb_signal_place){(uint32_t)(2 * signal), (uint32_t)(2 * signal + 1)};
    size_t input = signal / shape->channels * 2;
    size_t re = input * shape->channels + signal % shape->channels;
    return (sb_signal_place){
        (uint32_t)re, input + 1 < shape->inputs ? (uint32_t)(re + shape->channels) : SB_NO_PART};
}

static void destroy_plan(void *plan) {
    fftwf_destroy_plan(plan);
}

// An estimated plan is the same on every run; a measured one is not.
static bool plan_fftw(sb_transform *t, sb_pool *pool, sb_error *err) {
    float *in = sb_alloc(pool, 2 * t->area, sizeof *in, err);
    if (!in)
        return false;
    fftwf_complex *out = (fftwf_complex *)(in + t->area);
    int size = (int)t->shape.size;
    t->fftw = t->is_real
                  ? fftwf_plan_dft_r2c_1d(size, in, out, FFTW_ESTIMATE)
                  : fftwf_plan_dft_1d(size, (fftwf_complex *)in, out, FFTW_FORWARD, FFTW_ESTIMATE);
    if (!t->fftw)
        return sb_fail(err, "FFTW cannot plan a transform of %d points; try another size", size);
    return sb_defer(pool, destroy_plan, t->fftw, err);
}

static bool plan_short(sb_transform *t, size_t points, sb_pool *pool, sb_error *err) {
    sb_list bins = t->shape.bins;
    size_t out_floats = 2 * t->signals * bins.count;
    uint32_t *sources = sb_alloc(pool, out_floats, sizeof *sources, err);
    if (!sources)
        return false;
    for (size_t j = 0; j < out_floats; j++) {
        size_t signal = j / 2 / bins.count, bin = bins.items[j / 2 % bins.count];
        sources[j] = (uint32_t)(2 * (signal * (points + 1) + bin) + j % 2);
    }
    t->many = (sb_short_plan){.unpack = t->unpack,
                              .size = t->shape.size,
                              .step = t->step,
                              .signals = t->signals,
                              .places = t->places,
                              .sources = sources,
                              .out_floats = out_floats};
    return sb_plan_columns(&t->many.columns, points, pool, err);
}

static bool plan(sb_transform *t, sb_pool *pool, sb_error *err) {
    size_t size = t->shape.size, lanes = t->dft->lanes;
    bool halved = t->is_real && size % 2 == 0;
    size_t points = halved ? size / 2 : size;
    if (!lanes || points < 2 || !sb_is_smooth(points))
        return plan_fftw(t, pool, err);
    if (points >= LONG_LEAST && points <= LONG_MOST && points % (lanes * lanes) == 0)
        t->method = ONE_LONG;
    else if (points <= SHORT_MOST_POINTS && size * t->step <= SHORT_MOST_FLOATS)
        t->method = MANY_SHORT;
    else
        return plan_fftw(t, pool, err);
    if (halved && !(t->unpack = sb_unpack_factors(points, pool, err)))
        return false;
    return t->method == ONE_LONG ? sb_plan_long(&t->one, points, lanes, pool, err)
                                 : plan_short(t, points, pool, err);
}

const sb_transform *sb_transform_open(const sb_transform_shape *shape, sb_pool *pool,
                                      sb_error *err) {
    sb_transform *t = sb_alloc(pool, 1, sizeof *t, err);
    if (!t)
        return NULL;
    sb_cpu path = sb_cpu_path();
    size_t inputs = shape->kind == SB_PAIRED_SIGNALS ? (shape->inputs + 1) / 2 : shape->inputs;
    *t = (sb_transform){.shape = *shape,
                        .step = shape->inputs * shape->channels *
                                (shape->kind == SB_COMPLEX_SIGNALS ? 2 : 1),
                        .signals = inputs * shape->channels,
                        .area = sb_round_up(2 * shape->size + 2, SB_ALIGNMENT / sizeof(float)),
                        .is_real = shape->kind == SB_REAL_SIGNALS,
                        .in_order = true,
                        .dft = SB_KERNELS(sb_dft, path),
                        .spectrum = SB_KERNELS(sb_spectrum, path),
                        .rows = SB_KERNELS(sb_convolve, path)};
    if (!(t->places = sb_alloc(pool, t->signals, sizeof *t->places, err)))
        return NULL;
    for (size_t signal = 0; signal < t->signals; signal++)
        t->places[signal] = place_of(shape, signal);
    for (size_t j = 0; j < shape->bins.count; j++)
        t->in_order &= shape->bins.items[j] == j;
    return plan(t, pool, err) ? t : NULL;
}

size_t sb_transform_scratch_bytes(const sb_transform *t) {
    size_t floats = t->method == MANY_SHORT ? sb_short_work_floats(&t->many, t->dft->lanes)
                                            : (t->method == ONE_LONG ? 4 : 2) * t->area;
    return floats * sizeof(float);
}

size_t sb_transform_batch(const sb_transform *t) {
    return t->method == MANY_SHORT ? t->dft->lanes : 1;
}

const sb_short_plan *sb_transform_short_plan(const sb_transform *t) {
    return t->method == MANY_SHORT ? &t->many : NULL;
}

const char *sb_transform_method(const sb_transform *t) {
    return (const char *[]){"by FFTW", "on whole vectors", "one block to a vector lane"}[t->method];
}

// FFTW's plans hold only for arrays that are aligned as those they were made for.
static bool suits(const sb_transform *t, const float *array) {
    return t->method != BY_FFTW || !fftwf_alignment_of((float *)array);
}

// One signal by itself: where it is, or else copied into `room`.
static const float *gather(const sb_transform *t, const float *block, sb_signal_place place,
                           float *room) {
    size_t size = t->shape.size, width = t->is_real ? 1 : 2;
    bool together = t->is_real || place.im == place.re + 1;
    if (together && t->step == width && suits(t, block))
        return block;
    if (together) {
        t->rows->copy(room, block + place.re, (sb_rows){size, width, t->step, width});
        return room;
    }
    for (size_t n = 0; n < size; n++, block += t->step) {
        room[2 * n] = block[place.re];
        room[2 * n + 1] = place.im == SB_NO_PART ? 0 : block[place.im];
    }
    return room;
}

static void transform_signal(const sb_transform *t, const float *block, sb_signal_place place,
                             float *out, float *scratch) {
    size_t size = t->shape.size, all = t->is_real ? size / 2 + 1 : size;
    sb_list bins = t->shape.bins;
    float *room = scratch, *spare = scratch + t->area, *work = scratch + 2 * t->area;
    const float *signal = gather(t, block, place, room);
    bool direct = t->in_order && bins.count >= (t->unpack ? all - 1 : all) && suits(t, out);
    float *spectrum = direct ? out : t->unpack ? room : spare;
    if (t->unpack) {
        t->dft->one_long(&t->one, signal, spare, work);
        t->spectrum->unpack(spare, size / 2, t->unpack, 0, direct ? bins.count : all, spectrum);
    } else if (t->method == ONE_LONG) {
        t->dft->one_long(&t->one, signal, spectrum, work);
    } else if (t->is_real) { // out of place, these leave their input alone
        fftwf_execute_dft_r2c(t->fftw, (float *)signal, (fftwf_complex *)spectrum);
    } else {
        fftwf_execute_dft(t->fftw, (fftwf_complex *)signal, (fftwf_complex *)spectrum);
    }
    if (!direct && t->in_order)
        memcpy(out, spectrum, bins.count * sizeof(fftwf_complex));
    for (size_t j = 0; !t->in_order && j < bins.count; j++)
        memcpy(out + 2 * j, spectrum + 2 * bins.items[j], sizeof(fftwf_complex));
}

void sb_transform_run(const sb_transform *t, const float *in, size_t blocks, float *out,
                      void *scratch) {
    if (t->method == MANY_SHORT) {
        t->dft->many_short(&t->many, in, blocks, out, scratch);
        return;
    }
    for (; blocks; blocks--, in += t->shape.size * t->step)
        for (size_t signal = 0; signal < t->signals; signal++, out += 2 * t->shape.bins.count)
            transform_signal(t, in, t->places[signal], out, scratch);
}
