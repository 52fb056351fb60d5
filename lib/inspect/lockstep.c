#include "inspect/lockstep.h"

#include "base/limits.h"
#include "base/utc.h"
#include "inspect/prefetch.h"

#include <string.h>

#define NEVER INT64_MAX

static void release_tracks(void *object) {
    sb_lockstep *walk = object;
    for (size_t i = 0; i < walk->count; i++) {
        sb_pool_free(&walk->tracks[i].pool);
        sb_parcel_free(&walk->tracks[i].parcel);
        sb_flags_free(&walk->tracks[i].piece_flags);
    }
}

sb_lockstep *sb_lockstep_open(sb_pool *pool, char *const *paths, size_t count, bool by_time,
                              const sb_log *log, sb_error *err) {
    sb_source **sources = sb_prefetch_streams(pool, paths, count, log, err);
    sb_track *tracks = sources ? sb_alloc(pool, count, sizeof *tracks, err) : NULL;
    sb_lockstep *walk = tracks ? sb_alloc(pool, 1, sizeof *walk, err) : NULL;
    if (!walk)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        tracks[i].name = strcmp(paths[i], "-") != 0 ? paths[i] : "standard input";
        tracks[i].source = sources[i];
    }
    *walk = (sb_lockstep){tracks, count, .most_steps = SB_MAX_FRAME_BYTES, .by_time = by_time};
    return sb_defer(pool, release_tracks, walk, err) ? walk : NULL;
}

static bool refill(sb_track *track, sb_error *err) {
    track->in_play &= !track->ended; // an empty last segment is in play only for its header
    while (!track->holding && !track->ended) {
        sb_event event = track->source->read(track->source, &track->parcel, err);
        if (event == SB_GOT_ERROR)
            return false;
        track->in_play &= event == SB_GOT_BLOCK;
        track->waiting |= event == SB_GOT_HEADER;
        track->ended = event == SB_GOT_END;
        track->holding = track->untouched = event == SB_GOT_BLOCK;
        track->next = track->parcel.first;
    }
    return true;
}

// Where a step of a stream with this header lies among the common indices.
static sb_ratio common_position(const sb_lockstep *walk, const sb_header *header, int64_t index) {
    if (!walk->by_time)
        return sb_whole(index);
    const sb_header *leader = &walk->leader->header;
    sb_ratio between_epochs = sb_utc_elapsed(leader->epoch, sb_whole(header->epoch));
    return sb_index_at(leader, sb_add(between_epochs, sb_time_at(header, sb_whole(index))));
}

// The common index at which a waiting segment comes into play without the others having ended.
static int64_t due_at(const sb_lockstep *walk, const sb_track *track) {
    if (!track->waiting || !track->holding)
        return NEVER;
    sb_ratio start = common_position(walk, &track->source->header, track->next);
    bool goes_on = sb_has_value(start) && sb_ceil(start) >= walk->end && sb_ceil(start) < NEVER;
    return goes_on ? (int64_t)sb_ceil(start) : NEVER;
}

static bool align(const sb_lockstep *walk, sb_track *track, sb_error *err) {
    const sb_track *leader = walk->leader;
    if (walk->by_time && !sb_equal(track->header.rate, leader->header.rate))
        return sb_fail(err, "%s has a rate of %s Hz and %s of %s Hz; bring them to one with fir",
                       leader->name, sb_exact(leader->header.rate).text, track->name,
                       sb_exact(track->header.rate).text);
    sb_ratio shift = common_position(walk, &track->header, 0);
    if (!sb_has_value(shift) || sb_floor(shift) < -SB_MAX_INDEX || sb_ceil(shift) > SB_MAX_INDEX)
        return sb_fail(err, "%s is too far in time from %s to be indexed; check both with sb-info",
                       track->name, leader->name);
    if (!sb_is_whole(shift)) {
        sb_ratio late = sb_wrap(shift, sb_whole(1));
        return sb_fail(err,
                       "the samples of %s come %s of a step (%s) after those of %s; use filters of "
                       "equal delay, or set the time with sb-import --start",
                       track->name, sb_exact(late).text,
                       sb_seconds(sb_div(late, leader->header.rate)).text, leader->name);
    }
    track->shift = (int64_t)shift.num;
    return true;
}

// Brings the segments that are due at this index into play; with NEVER, all that wait.
static sb_event start_segments(sb_lockstep *walk, int64_t due, sb_error *err) {
    for (size_t i = 0; i < walk->count; i++) {
        sb_track *track = &walk->tracks[i];
        track->in_play |= track->waiting && (due == NEVER || due_at(walk, track) == due);
    }
    walk->leader = NULL;
    walk->first = walk->end = INT64_MIN;
    for (size_t i = 0; i < walk->count; i++) {
        sb_track *track = &walk->tracks[i];
        if (!track->in_play)
            continue;
        if (track->waiting) {
            track->waiting = false;
            sb_pool_free(&track->pool);
            if (!sb_header_clone(&track->header, &track->source->header, &track->pool, err))
                return SB_GOT_ERROR;
        }
        walk->leader = walk->leader ? walk->leader : track;
        if (!align(walk, track, err))
            return SB_GOT_ERROR;
    }
    return walk->leader ? SB_GOT_HEADER : SB_GOT_END;
}

static bool has_steps_in_play(const sb_track *track) {
    return track->in_play && track->holding;
}

static int64_t parcel_end(const sb_track *track) {
    return track->parcel.first + (int64_t)track->parcel.count;
}

static bool check_reach(const sb_track *track, sb_error *err) {
    return ((sb_wide)track->next + track->shift >= -SB_MAX_INDEX &&
            (sb_wide)parcel_end(track) + track->shift <= SB_MAX_INDEX) ||
           sb_fail(err, "%s lies more than 2^62 steps from the epoch of the first stream",
                   track->name);
}

static bool cut_piece(const sb_lockstep *walk, sb_track *track, sb_error *err) {
    track->piece = (sb_block){0};
    if (!has_steps_in_play(track))
        return true;
    sb_block whole = sb_parcel_block(&track->parcel);
    if (track->next + track->shift == walk->first) {
        int64_t end = walk->end - track->shift;
        if (!sb_block_slice(&track->header, &whole, track->next, end, &track->piece_flags,
                            &track->piece, err))
            return false;
        track->next = end;
        track->holding = end < sb_block_end(&whole);
    }
    track->piece.marks = whole.marks;
    track->piece.mark_count = track->untouched ? whole.mark_count : 0;
    track->untouched = false;
    return true;
}

// The span starts at the earliest step that any stream holds, and ends at the next change.
static sb_event cut_span(sb_lockstep *walk, int64_t first, int64_t limit, sb_error *err) {
    walk->first = first;
    walk->end = SB_MIN(limit, first + (int64_t)walk->most_steps);
    for (size_t i = 0; i < walk->count; i++) {
        const sb_track *track = &walk->tracks[i];
        if (has_steps_in_play(track)) {
            int64_t change = track->next + track->shift > first ? track->next : parcel_end(track);
            walk->end = SB_MIN(walk->end, change + track->shift);
        }
    }
    for (size_t i = 0; i < walk->count; i++)
        if (!cut_piece(walk, &walk->tracks[i], err))
            return SB_GOT_ERROR;
    return SB_GOT_BLOCK;
}

sb_event sb_lockstep_next(sb_lockstep *walk, sb_error *err) {
    int64_t first = NEVER, due = NEVER;
    for (size_t i = 0; i < walk->count; i++) {
        sb_track *track = &walk->tracks[i];
        if (!refill(track, err) || (has_steps_in_play(track) && !check_reach(track, err)))
            return SB_GOT_ERROR;
        if (has_steps_in_play(track))
            first = SB_MIN(first, track->next + track->shift);
    }
    for (size_t i = 0; first != NEVER && i < walk->count; i++) {
        int64_t start = due_at(walk, &walk->tracks[i]);
        due = SB_MIN(due, start);
    }
    return due <= first ? start_segments(walk, due, err) : cut_span(walk, first, due, err);
}
