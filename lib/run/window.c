#include "run/window.h"

#include "base/limits.h"
#include "run/history.h"
#include "run/spoil.h"

struct sb_window_runner {
    const sb_stage *stage;
    const sb_geometry *geometry;
    sb_sink *next;
    uint64_t *overflows;
    void *tile, *scratch;
    sb_history history;
    sb_spoil spoil;
    sb_flags tile_flags;
    sb_buffer marks; // moved to output positions, and waiting for the next block out

    bool started;
    int64_t first_wanted;
    int64_t stream_first, stream_end;
    int64_t input_end, data_end; // after the last block, and after the last one that had steps
    int64_t output;              // the next to compute
    int64_t sent_end;            // of the last block out
};

static bool send(sb_window_runner *r, sb_block block, sb_error *err) {
    block.marks = r->marks.data;
    block.mark_count = r->marks.size / sizeof(sb_mark);
    r->marks.size = 0;
    r->sent_end = sb_block_end(&block);
    return r->next->write(r->next, &block, err);
}

// Points the work at its window: inside the block where possible, else in the history. A block
// without samples stands for zeros.
static bool find_window(sb_window_runner *r, const sb_block *block, sb_work *work, sb_error *err) {
    int64_t first = sb_oldest_input(r->geometry, work->first);
    int64_t end = sb_newest_input(r->geometry, work->first + (int64_t)work->count - 1) + 1;
    work->in_first = first;
    work->in_count = (size_t)(end - first);
    if (block->samples && first >= block->first) {
        work->in =
            (const char *)block->samples + (size_t)(first - block->first) * r->history.step_bytes;
        return true;
    }
    sb_history_drop(&r->history, first);
    if (!sb_history_extend(&r->history, NULL, 0, SB_MIN(end, block->first), err) ||
        !sb_history_extend(&r->history, block->samples, block->first, end, err))
        return false;
    work->in = sb_history_at(&r->history, first);
    return true;
}

// The next outputs, up to `end`, of the tile that starts at `first`.
static bool compute_piece(sb_window_runner *r, const sb_block *block, int64_t first, int64_t end,
                          sb_error *err) {
    const sb_stage *stage = r->stage;
    sb_work work = {.out =
                        (char *)r->tile + (size_t)(r->output - first) * sb_step_bytes(&stage->out),
                    .first = r->output,
                    .count = (size_t)(end - r->output),
                    .stream_first = r->stream_first,
                    .stream_end = r->stream_end,
                    .scratch = r->scratch,
                    .raised = &r->tile_flags,
                    .overflows = r->overflows};
    if (!find_window(r, block, &work, err))
        return false;
    if (stage->reads_flags) {
        if (!sb_spoil_touching(&r->spoil, work.in_first, work.in_first + (int64_t)work.in_count,
                               &work.flags, &work.flag_count, err))
            return false;
    } else {
        const sb_flag *flags;
        size_t count;
        if (!sb_spoil_touching(&r->spoil, work.first, end, &flags, &count, err))
            return false;
        sb_flags_add_within(&r->tile_flags, flags, count, work.first, end);
    }
    stage->compute(stage, &work);
    r->output = end;
    return true;
}

// Windows that reach back before the block have to be copied. If they are few, they go first and
// by themselves, so that the rest need not be.
static int64_t end_of_first_piece(const sb_window_runner *r, const sb_block *block, int64_t end) {
    if (!r->stage->grain || !block->samples)
        return end;
    int64_t reaching = sb_first_output_after(r->geometry, block->first) - r->output;
    int64_t count = reaching > 0 ? (int64_t)sb_round_up((size_t)reaching, r->stage->grain) : 0;
    return count && count <= (end - r->output) / 2 ? r->output + count : end;
}

static bool compute_tile(sb_window_runner *r, const sb_block *block, int64_t end, sb_error *err) {
    int64_t first = r->output, cut = end_of_first_piece(r, block, end);
    sb_flags *flags = &r->tile_flags;
    flags->count = 0;
    return compute_piece(r, block, first, cut, err) &&
           (cut == end || compute_piece(r, block, first, end, err)) && sb_flags_tidy(flags, err) &&
           send(r, (sb_block){first, (size_t)(end - first), r->tile, flags->items, flags->count},
                err);
}

static bool compute_until(sb_window_runner *r, const sb_block *block, int64_t end, sb_error *err) {
    int64_t tile = (int64_t)r->stage->tile;
    while (r->output < end) {
        int64_t boundary = r->output - sb_mod(r->output, tile) + tile;
        if (!compute_tile(r, block, SB_MIN(boundary, end), err))
            return false;
    }
    return true;
}

static void flag_missing(sb_window_runner *r, int64_t first, int64_t end, uint32_t reason) {
    sb_spoil_add(&r->spoil, r->stage, sb_flag_steps(&r->stage->in, first, end, reason));
}

// The outputs that the last data still reach, with zeros for what follows.
static bool compute_tail(sb_window_runner *r, int64_t limit, sb_error *err) {
    if (r->data_end == INT64_MIN)
        return true;
    int64_t end = sb_first_output_after(r->geometry, r->data_end);
    return compute_until(r, &(sb_block){.first = r->data_end}, SB_MIN(end, limit), err);
}

static bool start(sb_window_runner *r, int64_t first, sb_error *err) {
    const sb_geometry *g = r->geometry;
    r->started = true;
    r->stream_first = r->input_end = first;
    r->stream_end = INT64_MAX;
    r->data_end = INT64_MIN;
    r->output = g->ends == SB_ENDS_WHOLE ? sb_first_output_after(g, first)
                                         : sb_first_output_needing(g, first);
    r->output = SB_MAX(r->output, r->first_wanted);
    int64_t oldest = sb_oldest_input(g, r->output);
    sb_history_reset(&r->history, oldest);
    if (oldest < first)
        flag_missing(r, oldest, first, SB_FLAG_FILL);
    return send(r, (sb_block){.first = r->output}, err);
}

static bool cross_gap(sb_window_runner *r, int64_t end, sb_error *err) {
    int64_t settled = sb_first_output_needing(r->geometry, end);
    flag_missing(r, r->input_end, end, SB_FLAG_LOST);
    if (!compute_tail(r, settled, err))
        return false;
    r->output = SB_MAX(r->output, settled);
    return true;
}

static bool take_marks(sb_window_runner *r, const sb_block *block, sb_error *err) {
    for (size_t i = 0; i < block->mark_count; i++) {
        sb_mark mark = block->marks[i];
        mark.position = sb_output_position(r->geometry, mark.position);
        if (!sb_has_value(mark.position))
            return sb_fail(err, "a mark's time cannot stay exact; use rounder rates");
        if (!sb_buffer_append(&r->marks, &mark, sizeof mark, err))
            return false;
    }
    return true;
}

static bool take_steps(sb_window_runner *r, const sb_block *block, sb_error *err) {
    int64_t end = sb_block_end(block);
    for (size_t i = 0; i < block->flag_count; i++)
        sb_spoil_add(&r->spoil, r->stage, block->flags[i]);
    if (!compute_until(r, block, sb_first_output_needing(r->geometry, end), err))
        return false;
    r->data_end = end;
    sb_history_drop(&r->history, sb_oldest_input(r->geometry, r->output));
    return sb_history_extend(&r->history, NULL, 0, block->first, err) &&
           sb_history_extend(&r->history, block->samples, block->first, end, err);
}

bool sb_window_write(sb_window_runner *r, const sb_block *block, sb_error *err) {
    if (sb_first_output_needing(r->geometry, sb_block_end(block)) > SB_MAX_INDEX ||
        sb_first_output_needing(r->geometry, block->first) < -SB_MAX_INDEX)
        return sb_fail(err, "index %lld would become one past the limit of 2^62; use a later epoch",
                       (long long)block->first);
    if ((!r->started && !start(r, block->first, err)) || !take_marks(r, block, err) ||
        (block->first > r->input_end && !cross_gap(r, block->first, err)) ||
        (block->count && !take_steps(r, block, err)))
        return false;
    r->input_end = sb_block_end(block);
    return (r->sent_end == r->output && !r->marks.size) ||
           send(r, (sb_block){.first = r->output}, err);
}

bool sb_window_finish(sb_window_runner *r, sb_error *err) {
    if (!r->started || r->geometry->ends != SB_ENDS_FLUSH)
        return true;
    int64_t last = sb_first_output_after(r->geometry, r->input_end) - 1;
    r->stream_end = r->input_end;
    flag_missing(r, r->input_end, sb_newest_input(r->geometry, last) + 1, SB_FLAG_FILL);
    return compute_tail(r, INT64_MAX, err);
}

void sb_window_restart(sb_window_runner *r, int64_t first_wanted) {
    r->started = false;
    r->first_wanted = first_wanted;
    r->marks.size = 0;
    sb_spoil_clear(&r->spoil);
}

static void release(void *object) {
    sb_window_runner *r = object;
    sb_buffer_free(&r->history.buffer);
    sb_buffer_free(&r->marks);
    sb_flags_free(&r->tile_flags);
    sb_spoil_free(&r->spoil);
}

sb_window_runner *sb_window_open(sb_pool *pool, const sb_stage *stage, sb_sink *next,
                                 uint64_t *overflows, sb_error *err) {
    size_t in_bytes = sb_step_bytes(&stage->in);
    if (!sb_check_window((double)sb_stage_window_steps(stage) * (double)in_bytes, err))
        return NULL;
    sb_window_runner *r = sb_alloc(pool, 1, sizeof *r, err);
    if (!r)
        return NULL;
    *r = (sb_window_runner){.stage = stage,
                            .geometry = &stage->geometry,
                            .next = next,
                            .overflows = overflows,
                            .history = {.step_bytes = in_bytes},
                            .first_wanted = INT64_MIN};
    bool ok = sb_defer(pool, release, r, err) && sb_buffer_reserve(&r->history.buffer, 1, 1, err) &&
              (r->tile = sb_alloc(pool, stage->tile, sb_step_bytes(&stage->out), err)) &&
              (r->scratch = sb_alloc(pool, stage->scratch_bytes, 1, err));
    return ok ? r : NULL;
}
