#include "stage/convolver.h"

#include "stage/branch.h"

enum {
    MOST_PLANES = 1024,
    BATCH_FLOATS = 4096, // of input, so that the planes stay in the nearest cache
    LEAST_BATCH = 128,
    SHARING_ROWS = 8, // a window of this many rows is worth lining up for the dot kernel
    WINDOWS_PER_TILE = 8,
    MOST_TILE_BYTES = 1 << 21,
};

static sb_vector_axis choose_axis(const sb_convolver *convolver, size_t branch_length) {
    if (convolver->width >= convolver->kernels->lanes)
        return SB_ACROSS_STEP;
    if (convolver->kernels->lanes % convolver->width == 0 && convolver->advance > 2)
        return SB_ALONG_WINDOW;
    if (convolver->advance <= MOST_PLANES && 2 * convolver->advance <= branch_length + 1)
        return SB_ALONG_TIME;
    return SB_ACROSS_STEP;
}

// Takes outputs so far apart that their windows are a whole number of vectors apart.
static void line_up_windows(sb_convolver *convolver, size_t branch_length) {
    size_t lanes = convolver->kernels->lanes;
    size_t factor = lanes / (size_t)sb_gcd(lanes, convolver->advance * convolver->width);
    if (SHARING_ROWS * factor * convolver->advance <= branch_length) {
        convolver->period *= factor;
        convolver->advance *= factor;
    }
}

// The scratch holds a plane for each phase of the input, and one for the outputs.
static void size_planes(sb_convolver *convolver, size_t branch_length) {
    size_t width = convolver->width, planes = convolver->advance;
    convolver->batch = sb_round_up(BATCH_FLOATS / (planes * width) + 1, LEAST_BATCH);
    convolver->plane_floats = sb_round_up((convolver->batch + branch_length / planes) * width,
                                          SB_ALIGNMENT / sizeof(float));
    convolver->scratch_bytes = (planes + 1) * convolver->plane_floats * sizeof(float);
}

// Where the input of this age lies, in floats after the oldest.
static size_t offset_of(const sb_convolver *convolver, size_t k) {
    if (convolver->axis != SB_ALONG_TIME)
        return k * convolver->width;
    return k % convolver->advance * convolver->plane_floats +
           k / convolver->advance * convolver->width;
}

// Along the window each tap is repeated for every float of a step. Otherwise zeros are left out.
static bool lay_out_taps(sb_convolver *convolver, const sb_taps *taps, sb_pool *pool,
                         sb_error *err) {
    bool dense = convolver->axis == SB_ALONG_WINDOW;
    size_t up = (size_t)convolver->geometry.up, repeats = dense ? convolver->width : 1;
    size_t branches = SB_MIN(up, taps->count + 1); // any others are as empty as the last
    convolver->branches = sb_alloc(pool, branches, sizeof *convolver->branches, err);
    float *values = sb_alloc(pool, taps->count, repeats * sizeof *values, err);
    size_t *offsets = sb_alloc(pool, dense ? 0 : taps->count, sizeof *offsets, err);
    if (!convolver->branches || !values || !offsets)
        return false;
    for (size_t r = 0, used = 0; r < branches; r++) {
        size_t start = used, length = sb_branch_length(&convolver->geometry, r);
        for (size_t k = 0; k < length; k++) {
            float tap = (float)taps->values[r + (length - 1 - k) * up];
            if (!dense && tap == 0)
                continue;
            if (!dense)
                offsets[used] = offset_of(convolver, k);
            for (size_t n = 0; n < repeats; n++)
                values[used++] = tap;
        }
        convolver->branches[r] =
            (sb_terms){values + start, dense ? NULL : offsets + start, used - start};
    }
    return true;
}

bool sb_convolver_init(sb_convolver *convolver, const sb_taps *taps, sb_pool *pool, sb_error *err) {
    size_t up = (size_t)convolver->geometry.up;
    size_t down = (size_t)convolver->geometry.down * convolver->every;
    size_t common = (size_t)sb_gcd(up, down);
    size_t branch_length = sb_branch_length(&convolver->geometry, 0);
    convolver->kernels = SB_KERNELS(sb_convolve, sb_cpu_path());
    convolver->period = up / common;
    convolver->advance = SB_MAX(down / common, 1);
    convolver->axis = choose_axis(convolver, branch_length);
    if (convolver->axis == SB_ALONG_WINDOW)
        line_up_windows(convolver, branch_length);
    if (convolver->axis == SB_ALONG_TIME)
        size_planes(convolver, branch_length);
    return lay_out_taps(convolver, taps, pool, err);
}

static void weigh_planes(const sb_convolver *convolver, float *out, const float *in, sb_rows rows,
                         sb_terms terms, size_t length, float *scratch) {
    const sb_convolve_kernels *kernels = convolver->kernels;
    size_t planes = convolver->advance, width = rows.width;
    for (size_t done = 0; done < rows.count; done += convolver->batch) {
        size_t count = SB_MIN(convolver->batch, rows.count - done);
        const float *from = in + done * rows.in_stride;
        float *to = out + done * rows.out_stride;
        for (size_t p = 0; planes > 1 && p < SB_MIN(planes, length); p++)
            kernels->copy(
                scratch + p * convolver->plane_floats, from + p * width,
                (sb_rows){count + (length - 1 - p) / planes, width, rows.in_stride, width});
        float *sums = rows.out_stride == width ? to : scratch + planes * convolver->plane_floats;
        kernels->weigh(sums, planes > 1 ? scratch : from, (sb_rows){count, width, width, width},
                       terms);
        if (sums != to)
            kernels->copy(to, sums, (sb_rows){count, width, width, rows.out_stride});
    }
}

void sb_convolve(const sb_convolver *convolver, const float *in, int64_t in_first, float *out,
                 int64_t first, size_t count, float *scratch) {
    size_t width = convolver->width, period = convolver->period;
    for (size_t n = 0; n < SB_MIN(period, count); n++) {
        sb_branch branch =
            sb_branch_of(&convolver->geometry, first + (int64_t)(n * convolver->every), in_first);
        sb_terms terms = convolver->branches[branch.first_tap];
        sb_rows rows = {(count - n + period - 1) / period, width, convolver->advance * width,
                        period * width};
        const float *from = in + branch.oldest * width;
        float *to = out + n * width;
        if (convolver->axis == SB_ALONG_WINDOW)
            convolver->kernels->dot(to, from, rows, terms.taps, terms.count);
        else if (convolver->axis == SB_ALONG_TIME)
            weigh_planes(convolver, to, from, rows, terms, branch.length, scratch);
        else
            convolver->kernels->weigh(to, from, rows, terms);
    }
}

void sb_widen_tile(sb_stage *stage, size_t period) {
    size_t up = (size_t)stage->geometry.up, down = (size_t)stage->geometry.down;
    size_t bytes = sb_step_bytes(&stage->in) * down / up + sb_step_bytes(&stage->out);
    size_t wanted = SB_MAX(stage->tile, WINDOWS_PER_TILE * (size_t)stage->geometry.length / down);
    stage->grain = SB_ROW_BLOCK * period;
    wanted = sb_round_up(wanted, stage->grain);
    stage->tile = SB_MAX(stage->tile, SB_MIN(wanted, MOST_TILE_BYTES / bytes));
}
