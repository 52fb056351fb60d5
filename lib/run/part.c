// A part is what the chain gives while its input goes from one index to another. Before that, the
// chain runs with its gate shut over the input that it has to remember.
#include "run/part.h"

// Gives a source's blocks from `position` to `limit`, and then pauses as if at the end.
typedef struct {
    sb_source source;
    sb_source *whole;
    int64_t position, limit;
    bool announced, ended;
    sb_parcel held; // read, and not yet used up
    bool holds;
    sb_flags slice_flags;
} excerpt;

static sb_event give_empty(excerpt *e, sb_parcel *parcel, int64_t index, sb_error *err) {
    e->position = index;
    e->announced = true;
    return sb_parcel_start(parcel, &e->whole->header, index, 0, err) ? SB_GOT_BLOCK : SB_GOT_ERROR;
}

static sb_event give_held(excerpt *e, sb_parcel *parcel, sb_error *err) {
    sb_block block = sb_parcel_block(&e->held), slice;
    e->holds = sb_block_end(&block) > e->limit;
    if (block.first >= e->position && !e->holds) {
        sb_parcel spare = *parcel;
        *parcel = e->held;
        e->held = spare;
        e->position = sb_block_end(&block);
        return SB_GOT_BLOCK;
    }
    if (!sb_block_slice(&e->whole->header, &block, e->position, e->limit, &e->slice_flags, &slice,
                        err))
        return SB_GOT_ERROR;
    if (block.first >= e->position) { // marks go with the start of their block
        slice.marks = block.marks;
        slice.mark_count = block.mark_count;
    }
    slice.first = SB_MAX(slice.first, e->position);
    e->position = sb_block_end(&slice);
    sb_parcel_clear(parcel);
    return sb_parcel_append(parcel, &e->whole->header, &slice, err) ? SB_GOT_BLOCK : SB_GOT_ERROR;
}

static sb_event read_excerpt(sb_source *source, sb_parcel *parcel, sb_error *err) {
    excerpt *e = (excerpt *)source;
    if (!e->announced)
        return give_empty(e, parcel, e->position, err);
    if (e->position >= e->limit || e->ended)
        return SB_GOT_END;
    if (!e->holds) {
        sb_event event = e->whole->read(e->whole, &e->held, err);
        e->ended = event == SB_GOT_END;
        if (event == SB_GOT_HEADER)
            sb_set_error(err, SB_BAD_DATA,
                         "the input has several segments; share out each by itself");
        if (event != SB_GOT_BLOCK)
            return e->ended ? SB_GOT_END : SB_GOT_ERROR;
        e->holds = true;
    }
    return e->held.first >= e->limit ? give_empty(e, parcel, e->limit, err)
                                     : give_held(e, parcel, err);
}

static bool run_until(sb_crew *crew, excerpt *e, int64_t limit, sb_error *err) {
    sb_event event;
    sb_error source_err = {0};
    e->limit = limit;
    if (!sb_crew_run(crew, &e->source, &event, &source_err, err))
        return false;
    if (event == SB_GOT_ERROR)
        *err = source_err;
    return event != SB_GOT_ERROR;
}

// Parts share the outputs evenly, so that a long sum is never split between two.
static int64_t boundary(const sb_chain *chain, int64_t first, int64_t end, uint32_t k, uint32_t n) {
    sb_wide low = sb_outputs_settled(chain->first, first),
            high = sb_outputs_settled(chain->first, end);
    int64_t position = sb_position_settling(chain->first, (int64_t)(low + (high - low) * k / n));
    return SB_MAX(first, SB_MIN(position, end));
}

static bool check_chain(const sb_chain *chain, const sb_source *source, sb_error *err) {
    for (const sb_stage *stage = chain->first; stage; stage = stage->next)
        if (stage->past == SB_PAST_ALL) {
            err->tool = stage->log->tool;
            return sb_refuse(err, "with these options it needs all of the past, so it cannot run "
                                  "under --part; run it on the joined parts");
        }
    return source->extent ||
           sb_refuse(err,
                     "--part has to seek in the input; start from wg, or name a stream or VDIF "
                     "file instead of a pipe");
}

static bool needs_start(const sb_chain *chain) {
    for (const sb_stage *stage = chain->first; stage; stage = stage->next)
        if (stage->past == SB_PAST_START && !stage->primed)
            return true;
    return false;
}

// Takes the chain to `start`. What it skips on the way looks like a gap, long before it matters.
static bool approach(sb_crew *crew, const sb_chain *chain, excerpt *e, int64_t start,
                     const atomic_bool *done, sb_error *err) {
    int64_t stride = (int64_t)sb_usual_steps(&chain->source);
    for (; needs_start(chain) && e->position < start && !e->ended && !*done;
         stride += stride / 4 + 1)
        if (!run_until(crew, e, start - e->position > stride ? e->position + stride : start, err))
            return false;
    int64_t needed = sb_oldest_needed((sb_span){chain->first, NULL}, start);
    needed = SB_MIN(needed, start - 1);
    if (needed > e->position && !e->ended) {
        e->position = needed;
        e->holds = false;
        if (!e->whole->seek(e->whole, needed, err))
            return false;
    }
    if (!run_until(crew, e, start, err))
        return false;
    for (const sb_stage *stage = chain->first; stage; stage = stage->next)
        sb_crew_collect(crew, stage, (uint64_t[SB_OVERFLOW_POINTS]){0}); // another part's to report
    return true;
}

bool sb_run_part(sb_crew *crew, const sb_chain *chain, sb_source *source, sb_part part,
                 sb_gate *gate, const atomic_bool *done, sb_error *err) {
    int64_t first, end;
    if (!check_chain(chain, source, err) || !source->extent(source, &first, &end, err))
        return false;
    int64_t start = boundary(chain, first, end, part.index - 1, part.count);
    bool last = part.index == part.count;
    int64_t limit = last ? INT64_MAX : boundary(chain, first, end, part.index, part.count);
    excerpt e = {.source = {.read = read_excerpt}, .whole = source, .position = first};
    gate->shut = true;
    bool ok = part.index == 1 || approach(crew, chain, &e, start, done, err);
    // A stage may end the stream early, and the part in which it does is in effect the last.
    gate->shut = *done;
    ok = ok && run_until(crew, &e, limit, err) && (!(last || *done) || sb_crew_finish(crew, err));
    sb_parcel_free(&e.held);
    sb_flags_free(&e.slice_flags);
    return ok;
}
