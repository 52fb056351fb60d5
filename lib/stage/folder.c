#include "stage/folder.h"

#include "stream/values.h"

// Rows a power of two apart would all compete for the same few places in the cache.
enum { LINE_FLOATS = SB_ALIGNMENT / sizeof(float), PADDED_FROM = 256 };

bool sb_chain_need_foldable(sb_chain *chain, bool slides, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    return (slides && sb_has_plain_codes(in) && sb_number_bytes(in) == 1) ||
           sb_chain_need_floats(chain, err);
}

size_t sb_branch_steps(const sb_folder *folder, size_t branch) {
    return (folder->length + folder->branches - 1 - branch) / folder->branches;
}

bool sb_folder_init(sb_folder *folder, const sb_stage *stage, const sb_taps *taps, size_t size,
                    size_t branches, sb_error *err) {
    const sb_fold_kernels *kernels = SB_KERNELS(sb_fold, sb_cpu_path());
    const sb_header *in = &stage->in;
    size_t step = sb_step_numbers(in), row = size * step;
    *folder = (sb_folder){.size = size,
                          .step = step,
                          .length = taps->count,
                          .branches = branches,
                          .tap_row =
                              row < PADDED_FROM ? row : sb_round_up(row, LINE_FLOATS) + LINE_FLOATS,
                          .kernel = in->bits ? kernels->int8 : kernels->floats};
    size_t depth = (sb_branch_steps(folder, 0) + size - 1) / size;
    float *table = sb_alloc(stage->pool, branches * depth, folder->tap_row * sizeof *table, err);
    if (!table)
        return false;
    folder->taps = table;
    folder->branch_floats = depth * folder->tap_row;
    double scale = in->bits ? in->scale : 1;
    for (size_t branch = 0; branch < branches; branch++, table += folder->branch_floats)
        for (size_t steps = sb_branch_steps(folder, branch), at = 0; at < steps; at++) {
            float tap = (float)(scale * taps->values[branch + branches * (steps - 1 - at)]);
            float *to = table + at / size * folder->tap_row + at % size * step;
            for (size_t i = 0; i < step; i++)
                to[i] = tap;
        }
    return true;
}

void sb_fold_columns(const sb_folder *folder, const sb_fold_part *part) {
    size_t step = folder->step, size = folder->size, skipped = part->column * step;
    size_t steps = sb_branch_steps(folder, part->branch);
    if (!part->rows || !part->columns)
        return;
    folder->kernel(&(sb_fold_job){
        .in = part->in,
        .taps = folder->taps + part->branch * folder->branch_floats + skipped,
        .out = part->out,
        .rows = part->rows,
        .width = part->columns * step,
        .depth = (steps + size - 1 - part->column) / size,
        .hop = part->hop * step,
        .in_row = size * step,
        .tap_row = folder->tap_row,
        .out_row = part->out_row,
    });
}
