#include "stage/pfs.h"

#include "stage/folder.h"

// The kernel reuses samples across this many blocks, as long as they fit in the cache.
enum { GOOD_BLOCKS = 8, MOST_TILE_BYTES = 1 << 20 };

// The call's outputs may start and end inside a block. The fold of any `size` outputs in a row is
// the same but for the column at which it starts, so there are at most three parts.
static void compute(const sb_stage *stage, const sb_work *work) {
    const sb_folder *folder = stage->state;
    size_t size = folder->size, step_bytes = sb_step_bytes(&stage->in);
    for (size_t done = 0; done < work->count;) {
        size_t column = (size_t)sb_mod(work->first + (int64_t)done, (int64_t)size);
        size_t columns = SB_MIN(size - column, work->count - done);
        size_t rows = columns == size ? (work->count - done) / size : 1;
        sb_fold_columns(folder, &(sb_fold_part){.in = (const char *)work->in + done * step_bytes,
                                                .rows = rows,
                                                .hop = size,
                                                .column = column,
                                                .columns = columns,
                                                .out = (float *)work->out + done * folder->step,
                                                .out_row = size * folder->step});
        done += rows * columns;
    }
}

const sb_taps *sb_pfs_taps(sb_chain *chain, const sb_bank_options *options, int coeff_bits,
                           sb_error *err) {
    const sb_filter_options *filter = &options->filter;
    size_t size = (size_t)options->size;
    size_t length = filter->file.count ? filter->file.count : (size_t)filter->length;
    if (length % size) {
        sb_set_error(
            err, SB_BAD_USAGE,
            "%zu taps are not a multiple of --size %zu; use %zu, or ospfb, which takes any number",
            length, size, sb_round_up(length, size));
        return NULL;
    }
    return sb_make_prototype(chain, options, sb_whole(options->size), coeff_bits, NULL, err);
}

bool sb_pfs_shape(sb_stage *stage, size_t size, size_t length, sb_error *err) {
    sb_geometry geometry = {1, 1, .length = (int64_t)(length - size + 1), .stride = (int64_t)size};
    if (!sb_stage_set_geometry(stage, geometry, err))
        return false;
    size_t blocks = SB_MAX(stage->tile / size / GOOD_BLOCKS, 1) * GOOD_BLOCKS;
    while (blocks > 1 && blocks * size * sb_step_bytes(&stage->out) > MOST_TILE_BYTES)
        blocks /= 2;
    stage->tile = blocks * size;
    stage->grain = GOOD_BLOCKS * size;
    sb_explain(stage->log,
               "%zu branches of %zu taps, so as many multiplications per sample; delay %s", size,
               length / size, sb_seconds(sb_sub(stage->in.offset, stage->out.offset)).text);
    return sb_set_key(&stage->out, "hint.pfs.size", sb_format("%zu", size).text, stage->pool, err);
}

bool sb_add_pfs(sb_chain *chain, const sb_bank_options *options, sb_error *err) {
    size_t size = (size_t)options->size;
    const sb_taps *taps =
        sb_need_voltages(sb_chain_header(chain), err) ? sb_pfs_taps(chain, options, 0, err) : NULL;
    sb_stage *stage = taps && sb_chain_need_foldable(chain, true, err)
                          ? sb_chain_add(chain, sizeof(sb_folder), err)
                          : NULL;
    if (!stage)
        return false;
    sb_header_set_float(&stage->out);
    stage->compute = compute;
    return sb_pfs_shape(stage, size, taps->count, err) &&
           sb_folder_init(stage->state, stage, taps, size, 1, err);
}
