#include "format/assembly.h"

#include "base/limits.h"

#include <inttypes.h>

bool sb_assembly_init(sb_assembly *assembly, sb_unpacker *format, sb_feed *feed, sb_pool *pool,
                      sb_error *err) {
    double frame_seconds = (double)format->steps / sb_to_double(format->header.rate);
    size_t window = SB_MAX(sb_feed_window(feed, format->frame_bytes), format->threads);
    *assembly = (sb_assembly){
        .format = format,
        .feed = feed,
        .reorder = {format->threads, format->frame_bytes, window,
                    .reach = (int64_t)window + (int64_t)SB_MIN(1 / frame_seconds, 1 << 24)},
        .patience = SB_MAX(0.5, 4 * frame_seconds),
    };
    return sb_reorder_init(&assembly->reorder, pool, err);
}

static bool identify(const sb_assembly *assembly, const sb_packet *packet, sb_frame_label *label,
                     sb_error *err) {
    sb_unpacker *format = assembly->format;
    if (!format->identify(format, packet, label, err))
        return false;
    int64_t most = SB_MAX_INDEX / 2 / (int64_t)format->steps;
    if (label->number < -most || label->number > most) {
        label->number = most;
        if (label->state == SB_FRAME_GOOD || label->state == SB_FRAME_INVALID)
            label->state = SB_FRAME_STRAY;
    }
    return true;
}

static sb_finding take_frame(sb_assembly *assembly, sb_error *err) {
    sb_packet packet;
    sb_frame_label label;
    sb_finding found = sb_feed_next(assembly->feed, SB_LIVE_MILLISECONDS, &packet, err);
    assembly->ended = found == SB_FOUND_END;
    if (assembly->ended && !sb_reorder_end(&assembly->reorder, err))
        return SB_FOUND_ERROR;
    if (found == SB_FOUND_PACKET &&
        !(identify(assembly, &packet, &label, err) &&
          sb_reorder_add(&assembly->reorder, label, packet.bytes, assembly->feed->waited, err)))
        return SB_FOUND_ERROR;
    return found;
}

// Only UDP gives a frame up by the clock, so what comes of a pipe does not depend on its timing.
static bool has_waited_enough(const sb_assembly *assembly) {
    if (!assembly->feed->receiver)
        return false;
    double now = assembly->feed->waited;
    return now - sb_reorder_waiting_since(&assembly->reorder, now) > assembly->patience;
}

sb_assembly_event sb_assembly_next(sb_assembly *assembly, bool waits, sb_error *err) {
    sb_reorder *reorder = &assembly->reorder;
    for (;;) {
        sb_turn turn = sb_reorder_turn(reorder, assembly->ended || has_waited_enough(assembly));
        if (turn != SB_TURN_WAIT)
            return turn == SB_TURN_SET ? SB_ASSEMBLY_SET : SB_ASSEMBLY_RESTART;
        if (assembly->ended)
            return SB_ASSEMBLY_END;
        sb_finding found = take_frame(assembly, err);
        if (found == SB_FOUND_ERROR)
            return SB_ASSEMBLY_ERROR;
        if (sb_feed_is_overdue(assembly->feed))
            sb_reorder_start(reorder);
        if (found == SB_FOUND_NOTHING_YET && !waits)
            return SB_ASSEMBLY_IDLE;
    }
}

static bool go_to_byte(sb_assembly *assembly, int64_t position, sb_error *err) {
    sb_reorder_clear(&assembly->reorder);
    assembly->ended = false;
    return sb_feed_seek(assembly->feed, SB_MAX(position, 0), err);
}

// How far from its place in the file a frame may be, twice over.
static int64_t margin_bytes(const sb_assembly *assembly) {
    return 2 * (int64_t)(assembly->reorder.window * assembly->format->frame_bytes);
}

bool sb_assembly_refuse_parts(const sb_assembly *assembly, sb_error *err) {
    return sb_fail(err, "time steps back in %s, so it cannot be cut into parts; run it whole",
                   assembly->feed->name);
}

// Drops the sets before a number.
static bool pass_over(sb_assembly *assembly, int64_t number, sb_error *err) {
    for (;;) {
        sb_assembly_event event = sb_assembly_next(assembly, true, err);
        if (event == SB_ASSEMBLY_RESTART)
            return sb_assembly_refuse_parts(assembly, err);
        if (event != SB_ASSEMBLY_SET || assembly->reorder.next >= number)
            return event != SB_ASSEMBLY_ERROR;
        sb_reorder_advance(&assembly->reorder);
    }
}

bool sb_assembly_find_end(sb_assembly *assembly, int64_t *end, sb_error *err) {
    int64_t size = assembly->feed->input->size;
    for (int64_t tail = margin_bytes(assembly);; tail *= 2) {
        if (!go_to_byte(assembly, size - tail, err) || !pass_over(assembly, INT64_MAX, err))
            return false;
        if (assembly->reorder.counts.good || tail >= size)
            break;
    }
    *end = assembly->reorder.next;
    return go_to_byte(assembly, 0, err);
}

// Whether the frames from this byte on begin before a set. Three good ones vote, as one may lie.
static bool is_before(sb_assembly *assembly, int64_t position, int64_t number, bool *before,
                      sb_error *err) {
    int votes = 0;
    if (!go_to_byte(assembly, position, err))
        return false;
    for (int voters = 0; voters < 3;) {
        sb_packet packet;
        sb_frame_label label;
        sb_finding found = sb_feed_next(assembly->feed, 0, &packet, err);
        if (found == SB_FOUND_END)
            break;
        if (found != SB_FOUND_PACKET || !identify(assembly, &packet, &label, err))
            return false;
        voters += label.state == SB_FRAME_GOOD;
        votes += label.state == SB_FRAME_GOOD && label.number < number;
    }
    *before = votes >= 2;
    return true;
}

bool sb_assembly_seek(sb_assembly *assembly, int64_t number, sb_error *err) {
    int64_t low = 0, high = assembly->feed->input->size;
    while (high - low > (int64_t)assembly->format->frame_bytes) {
        int64_t middle = low + (high - low) / 2;
        bool before;
        if (!is_before(assembly, middle, number, &before, err))
            return false;
        *(before ? &low : &high) = middle;
    }
    if (!go_to_byte(assembly, low - margin_bytes(assembly), err) ||
        !pass_over(assembly, number, err))
        return false;
    assembly->reorder.counts = (sb_frame_counts){0};
    return true;
}

bool sb_assembly_finish(const sb_assembly *assembly, sb_error *err) {
    const sb_log *log = assembly->feed->log;
    sb_frame_counts counts = assembly->reorder.counts;
    int64_t invalid = SB_MIN(counts.invalid, counts.missing), lost = counts.missing - invalid;
    if (counts.missing)
        sb_note(log,
                "%" PRId64 " of %" PRId64 " frames became flagged zeros: %" PRId64 " lost, %" PRId64
                " invalid",
                counts.missing, counts.good + counts.missing, lost, invalid);
    if (counts.gaps)
        sb_note(log, "breaks of more than %d frames, left as gaps: %" PRId64, SB_LONGEST_FILL,
                counts.gaps);
    if (counts.late)
        sb_note(log, "frames dropped as repeated or too late: %" PRId64 "%s", counts.late,
                lost ? "; a larger --window waits longer" : "");
    if (counts.strays)
        sb_note(log, "frames dropped for a time far from their neighbours': %" PRId64,
                counts.strays);
    sb_explain(log, "unpacked %" PRId64 " good frames", counts.good);
    return sb_feed_finish(assembly->feed, err);
}
