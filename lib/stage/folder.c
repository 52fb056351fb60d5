#include "stage/folder.h"

#include "stream/values.h"

bool sb_chain_need_foldable(sb_chain *chain, bool loads_once, sb_error *err) {
    return (loads_once && sb_has_plain_bytes(sb_chain_header(chain))) ||
           sb_chain_need_floats(chain, err);
}

size_t sb_branch_steps(const sb_folder *folder, size_t branch) {
    return (folder->length + folder->branches - 1 - branch) / folder->branches;
}

bool sb_folder_init(sb_folder *folder, const sb_stage *stage, const sb_taps *taps, size_t size,
                    size_t branches, sb_error *err) {
    const sb_fold_kernels *kernels = SB_KERNELS(sb_fold, sb_cpu_path());
    const sb_header *in = &stage->in;
    size_t step = sb_step_numbers(in);
    *folder = (sb_folder){.size = size,
                          .step = step,
                          .length = taps->count,
                          .branches = branches,
                          .kernel = in->bits ? kernels->int8 : kernels->floats};
    folder->depth = (sb_branch_steps(folder, 0) + size - 1) / size;
    folder->branch_floats = sb_tap_table_floats(folder->depth, size * step);
    float *table = sb_alloc(stage->pool, branches, folder->branch_floats * sizeof *table, err);
    if (!table)
        return false;
    folder->taps = table;
    double scale = in->bits ? in->scale : 1;
    for (size_t branch = 0; branch < branches; branch++, table += folder->branch_floats)
        for (size_t steps = sb_branch_steps(folder, branch), at = 0; at < steps; at++) {
            float tap = (float)(scale * taps->values[branch + branches * (steps - 1 - at)]);
            for (size_t i = 0; i < step; i++)
                table[sb_tap_place(folder->depth, at / size, at % size * step + i)] = tap;
        }
    return true;
}

void sb_fold_columns(const sb_folder *folder, const sb_fold_part *part) {
    size_t step = folder->step, size = folder->size;
    size_t steps = sb_branch_steps(folder, part->branch);
    if (!part->rows || !part->columns)
        return;
    folder->kernel(&(sb_fold_job){
        .in = part->in,
        .taps = folder->taps + part->branch * folder->branch_floats,
        .out = part->out,
        .rows = part->rows,
        .width = part->columns * step,
        .depth = (steps + size - 1 - part->column) / size,
        .hop = part->hop * step,
        .in_row = size * step,
        .out_row = part->out_row,
        .tap_rows = folder->depth,
        .tap_column = part->column * step,
    });
}
