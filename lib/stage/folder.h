// A filter's taps, laid out for folding a window into one block of `size` steps.
#ifndef SB_STAGE_FOLDER_H
#define SB_STAGE_FOLDER_H

#include "design/taps.h"
#include "kernel/fold.h"
#include "stream/stage.h"

typedef struct {
    size_t size, step; // steps in a row, and numbers in a step
    size_t length, branches;
    // For each of the q branches h[b], h[b + q], ...: a table of `depth` rows of taps, oldest
    // sample first, with each tap repeated for every number of a step.
    const float *taps;
    size_t depth, branch_floats;
    void (*kernel)(const sb_fold_job *job);
} sb_folder;

// Makes the stream float, unless it has 8-bit codes that the kernel will load only once or twice,
// and so may as well convert as it does.
bool sb_chain_need_foldable(sb_chain *chain, bool loads_once, sb_error *err);
bool sb_folder_init(sb_folder *folder, const sb_stage *stage, const sb_taps *taps, size_t size,
                    size_t branches, sb_error *err);

// Some neighbouring columns of several windows, each `hop` steps after the last.
typedef struct {
    const void *in; // the oldest sample of the first column of the first window
    size_t branch, rows, hop;
    size_t column, columns;
    float *out;     // where the first column of the first window goes
    size_t out_row; // floats
} sb_fold_part;

// How many steps a branch's window has. All columns of a part lie on one side of that modulo
// `size`.
size_t sb_branch_steps(const sb_folder *folder, size_t branch);
void sb_fold_columns(const sb_folder *folder, const sb_fold_part *part);

#endif
