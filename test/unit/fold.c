// Each vector fold against the plain one, on random shapes; and its bits against its own, row by
// row.
#include "kernel/fold.h"
#include "check.h"

#include <math.h>
#include <string.h>

static void *random_array(size_t count, bool is_int8) {
    void *array = malloc(count * (is_int8 ? 1 : sizeof(float)) + !count);
    CHECK(array);
    for (size_t i = 0; i < count; i++)
        if (is_int8)
            ((int8_t *)array)[i] = (int8_t)random_between(-128, 127);
        else
            ((float *)array)[i] = random_float();
    return array;
}

static void fold(const sb_fold_kernels *kernels, bool is_int8, sb_fold_job job, float *out) {
    job.out = out;
    (is_int8 ? kernels->int8 : kernels->floats)(&job);
}

// Spread rows are a power of two apart, and are copied in panels.
static sb_fold_job random_job(bool is_spread) {
    sb_fold_job job = {.rows = random_between(1, 35),
                       .width = random_between(1, is_spread ? 600 : 70),
                       .depth = random_between(0, 37),
                       .tap_column = random_between(0, 40)};
    job.in_row = is_spread ? 1024 * (size_t)random_between(1, 4) : job.width + random_between(0, 5);
    job.tap_rows = job.depth + random_between(0, 2);
    job.out_row = job.width + random_between(0, 5);
    size_t other_hop =
        is_spread ? job.in_row * random_between(2, 9) : (size_t)random_between(1, 200);
    job.hop = random_between(0, 1) ? job.in_row : other_hop;
    return job;
}

static void compare(const sb_fold_kernels *kernels, bool is_int8, sb_fold_job job) {
    // Exact sizes, so that a sanitizer sees any stray access.
    size_t last = job.depth ? job.depth - 1 : 0, outputs = job.rows * job.out_row;
    char *in = random_array((job.rows - 1) * job.hop + last * job.in_row + job.width, is_int8);
    float *taps =
        random_array(sb_tap_place(job.tap_rows, last, job.tap_column + job.width - 1) + 1, false);
    float *results = random_array(3 * outputs, false), *plain = results + outputs,
          *single = plain + outputs;
    memcpy(plain, results, outputs * sizeof *plain);
    memcpy(single, results, outputs * sizeof *plain);
    job.in = in;
    job.taps = taps;
    fold(kernels, is_int8, job, results);
    fold(&sb_fold_generic, is_int8, job, plain);
    for (size_t r = 0; r < job.rows; r++) {
        sb_fold_job one = job;
        one.rows = 1;
        one.in = in + r * job.hop * (is_int8 ? 1 : sizeof(float));
        fold(kernels, is_int8, one, single + r * job.out_row);
    }
    for (size_t i = 0; i < outputs; i++)
        CHECK(fabsf(results[i] - plain[i]) < (is_int8 ? 1e-3F : 1e-5F) && results[i] == single[i]);
    free(in);
    free(taps);
    free(results);
}

int main(void) {
    for (sb_cpu path = 0; path < SB_CPU_PATHS; path++)
        for (int trial = 0; trial < 400 && sb_cpu_supports(path); trial++)
            compare(SB_KERNELS(sb_fold, path), trial % 2, random_job(trial % 3 == 0));
    return 0;
}
