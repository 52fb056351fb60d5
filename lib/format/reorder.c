#include "format/reorder.h"

#include "base/integer.h"

#include <stdlib.h>
#include <string.h>

// What places a thread's untimed frames: they follow on from its last timed one.
typedef struct sb_thread_trail {
    bool timed, heard;
    int64_t number;  // of the last timed frame
    int64_t untimed; // frames since
    int64_t claimed; // the number on the last frame of either kind
} trail;

bool sb_reorder_init(sb_reorder *reorder, sb_pool *pool, sb_error *err) {
    reorder->pool = pool;
    reorder->set = sb_alloc(pool, reorder->threads, sizeof *reorder->set, err);
    reorder->trails = sb_alloc(pool, reorder->threads, sizeof *reorder->trails, err);
    return reorder->set && reorder->trails && sb_own_buffer(pool, &reorder->heap, err) &&
           sb_own_buffer(pool, &reorder->spare_slots, err);
}

// The list of spare slots has room for them all, so that giving one back cannot fail.
static uint8_t *take_slot(sb_reorder *reorder, sb_error *err) {
    sb_buffer *spare = &reorder->spare_slots;
    if (spare->size) {
        spare->size -= sizeof(uint8_t *);
        return ((uint8_t **)spare->data)[spare->size / sizeof(uint8_t *)];
    }
    size_t in_use = reorder->heap.size / sizeof(sb_held_frame) + reorder->present + 1;
    if (!sb_buffer_reserve(spare, in_use + 1, sizeof(uint8_t *), err))
        return NULL;
    return sb_alloc(reorder->pool, 1, reorder->frame_bytes, err);
}

static void release(sb_reorder *reorder, sb_held_frame *frame) {
    sb_buffer *spare = &reorder->spare_slots;
    if (frame->bytes) {
        ((uint8_t **)spare->data)[spare->size / sizeof(uint8_t *)] = frame->bytes;
        spare->size += sizeof(uint8_t *);
    }
    *frame = (sb_held_frame){0};
}

static size_t heap_count(const sb_reorder *reorder) {
    return reorder->heap.size / sizeof(sb_held_frame);
}

static const sb_held_frame *earliest(const sb_reorder *reorder) {
    return reorder->heap.size ? reorder->heap.data : NULL;
}

static bool precedes(const sb_held_frame *a, const sb_held_frame *b) {
    if (a->era != b->era)
        return a->era < b->era;
    return a->label.number != b->label.number ? a->label.number < b->label.number
                                              : a->order < b->order;
}

static bool push(sb_reorder *reorder, sb_held_frame frame, sb_error *err) {
    size_t at = heap_count(reorder);
    frame.present = true;
    frame.era = reorder->newest_era;
    frame.order = reorder->arrivals++;
    if (!sb_buffer_append(&reorder->heap, &frame, sizeof frame, err))
        return false;
    sb_held_frame *heap = reorder->heap.data;
    for (; at && precedes(&frame, &heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = frame;
    return true;
}

static sb_held_frame pop(sb_reorder *reorder) {
    reorder->heap.size -= sizeof(sb_held_frame);
    size_t count = heap_count(reorder), at = 0;
    sb_held_frame *heap = reorder->heap.data, top = heap[0], last = heap[count];
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && precedes(&heap[child + 1], &heap[child]);
        if (!precedes(&heap[child], &last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return top;
}

static void release_set(sb_reorder *reorder) {
    for (size_t thread = 0; thread < reorder->threads; thread++)
        release(reorder, &reorder->set[thread]);
    reorder->present = 0;
}

static void release_heap(sb_reorder *reorder) {
    for (size_t i = 0; i < heap_count(reorder); i++)
        release(reorder, (sb_held_frame *)reorder->heap.data + i);
    reorder->heap.size = 0;
    memset(reorder->trails, 0, reorder->threads * sizeof *reorder->trails);
}

void sb_reorder_clear(sb_reorder *reorder) {
    release_set(reorder);
    release_heap(reorder);
    release(reorder, &reorder->suspect);
    reorder->counts = (sb_frame_counts){0};
    reorder->accepted = 0;
    reorder->started = false;
}

static bool hold_place(sb_reorder *reorder, size_t thread, int64_t number, double now,
                       sb_error *err) {
    sb_held_frame place = {.label = {number, thread, SB_FRAME_UNTIMED}, .arrival = now};
    return push(reorder, place, err);
}

static bool accept_frame(sb_reorder *reorder, sb_held_frame frame, sb_error *err) {
    sb_frame_label label = frame.label;
    trail *past = &reorder->trails[label.thread];
    if (!past->timed && past->untimed && !reorder->started &&
        !hold_place(reorder, label.thread, label.number - past->untimed, frame.arrival, err))
        return false;
    *past = (trail){true, true, label.number, 0, label.number};
    reorder->anchor = label.number;
    reorder->accepted++;
    return push(reorder, frame, err);
}

static bool is_near(const sb_reorder *reorder, int64_t a, int64_t b) {
    return llabs(a - b) <= reorder->reach;
}

// An untimed frame lets its set go out at once only if it claims to follow the frame before it.
static bool add_untimed(sb_reorder *reorder, sb_frame_label label, double now, sb_error *err) {
    trail *past = &reorder->trails[label.thread];
    bool follows = past->heard && label.number == past->claimed + 1 && reorder->accepted &&
                   is_near(reorder, label.number, reorder->anchor) &&
                   (!past->timed || label.number == past->number + past->untimed + 1);
    past->heard = true;
    past->claimed = label.number;
    past->untimed++;
    return !follows || hold_place(reorder, label.thread, label.number, now, err);
}

// The frame after a suspect shows whether time really jumped.
static bool settle_suspect(sb_reorder *reorder, int64_t following, sb_error *err) {
    int64_t number = reorder->suspect.label.number;
    bool rises = reorder->anchor < number && number < following;
    if (!rises && !is_near(reorder, number, following)) {
        reorder->counts.strays++;
        release(reorder, &reorder->suspect);
        return true;
    }
    if (number < reorder->anchor && reorder->accepted == 1 && !reorder->started) {
        reorder->counts.strays++; // the very first frame was the odd one
        release_heap(reorder);
    } else if (number < reorder->anchor) {
        reorder->newest_era++;
    }
    sb_held_frame frame = reorder->suspect;
    reorder->suspect = (sb_held_frame){0};
    return accept_frame(reorder, frame, err);
}

bool sb_reorder_add(sb_reorder *reorder, sb_frame_label label, const uint8_t *bytes, double now,
                    sb_error *err) {
    reorder->counts.strays += label.state == SB_FRAME_STRAY;
    reorder->counts.invalid += label.state == SB_FRAME_INVALID || label.state == SB_FRAME_UNTIMED;
    if (label.state == SB_FRAME_STRAY || label.state == SB_FRAME_UNWANTED)
        return true;
    if (label.state == SB_FRAME_UNTIMED)
        return add_untimed(reorder, label, now, err);
    if (reorder->suspect.present && !settle_suspect(reorder, label.number, err))
        return false;
    sb_held_frame frame = {label, take_slot(reorder, err), .present = true, .arrival = now};
    if (!frame.bytes)
        return false;
    memcpy(frame.bytes, bytes, reorder->frame_bytes);
    if (!reorder->accepted || is_near(reorder, label.number, reorder->anchor))
        return accept_frame(reorder, frame, err);
    reorder->suspect = frame;
    return true;
}

bool sb_reorder_end(sb_reorder *reorder, sb_error *err) {
    if (reorder->suspect.present && !settle_suspect(reorder, INT64_MAX / 2, err))
        return false;
    for (size_t thread = 0; thread < reorder->threads; thread++) {
        const trail *past = &reorder->trails[thread];
        if (past->timed && past->untimed &&
            !hold_place(reorder, thread, past->number + past->untimed, 0, err))
            return false;
    }
    return true;
}

// Moves the frames of the present set out of the heap. Of two for one place, the first is kept,
// unless only the second is good.
static void gather(sb_reorder *reorder) {
    for (const sb_held_frame *top; (top = earliest(reorder));) {
        if (top->era != reorder->set_era || top->label.number > reorder->next)
            return;
        sb_held_frame frame = pop(reorder), *place = &reorder->set[frame.label.thread];
        if (frame.label.number < reorder->next || sb_frame_is_good(place) ||
            (place->present && !sb_frame_is_good(&frame))) {
            reorder->counts.late += sb_frame_is_good(&frame);
            release(reorder, &frame);
            continue;
        }
        reorder->present += !place->present;
        release(reorder, place);
        *place = frame;
    }
}

static void start_at(sb_reorder *reorder, const sb_held_frame *frame) {
    reorder->started = true;
    reorder->set_era = frame->era;
    reorder->next = frame->label.number;
}

void sb_reorder_start(sb_reorder *reorder) {
    if (!reorder->started && earliest(reorder))
        start_at(reorder, earliest(reorder));
}

sb_turn sb_reorder_turn(sb_reorder *reorder, bool force) {
    if (force || heap_count(reorder) > reorder->window)
        sb_reorder_start(reorder);
    if (!reorder->started)
        return SB_TURN_WAIT;
    gather(reorder);
    if (reorder->present == reorder->threads)
        return SB_TURN_SET;
    if (!force && heap_count(reorder) <= reorder->window && reorder->set_era == reorder->newest_era)
        return SB_TURN_WAIT;
    const sb_held_frame *top = earliest(reorder);
    if (reorder->present || !top)
        return reorder->present ? SB_TURN_SET : SB_TURN_WAIT;
    if (top->era != reorder->set_era) {
        start_at(reorder, top);
        return SB_TURN_RESTART;
    }
    if (top->label.number - reorder->next <= SB_LONGEST_FILL)
        return SB_TURN_SET;
    reorder->counts.gaps++;
    start_at(reorder, top);
    return sb_reorder_turn(reorder, force);
}

void sb_reorder_advance(sb_reorder *reorder) {
    for (size_t thread = 0; thread < reorder->threads; thread++) {
        bool good = sb_frame_is_good(&reorder->set[thread]);
        reorder->counts.good += good;
        reorder->counts.missing += !good;
    }
    release_set(reorder);
    reorder->next++;
}

double sb_reorder_waiting_since(const sb_reorder *reorder, double now) {
    double since = earliest(reorder) ? earliest(reorder)->arrival : now;
    for (size_t thread = 0; reorder->present && thread < reorder->threads; thread++)
        if (reorder->set[thread].present)
            since = SB_MIN(since, reorder->set[thread].arrival);
    return since;
}
