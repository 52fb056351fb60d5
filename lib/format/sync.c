#include "format/sync.h"

#include "base/integer.h"

#include <string.h>

// Junk often reads as the header of a huge frame, which is not worth waiting for. This is also how
// far the first frame may be from one that bears it out.
enum { LONGEST_HUNT = 1 << 20 };

typedef enum { JUNK, FRAME, PIECE, UNDECIDED, TROUBLE } verdict;

static sb_kinship kinship(const sb_frame_rules *rules, const uint8_t *known, const uint8_t *other) {
    if (!rules->length(other))
        return SB_STRANGERS;
    return rules->compare ? rules->compare(known, other) : SB_ALIKE;
}

// Whether a header like the one at the start lies wholly in bytes [from, size).
static bool has_twin(const sb_frame_rules *rules, const uint8_t *bytes, size_t from, size_t size) {
    for (size_t at = from; at + rules->header_bytes <= size; at++)
        if (kinship(rules, bytes, bytes + at) == SB_ALIKE)
            return true;
    return false;
}

// A header like the known one begins a frame, unless the next frame starts inside it.
static verdict judge_familiar(sb_sync *sync, size_t length, int milliseconds, sb_error *err) {
    const sb_frame_rules *rules = sync->rules;
    size_t got, wanted = length + rules->header_bytes;
    if (!sb_input_holds(sync->input, length, milliseconds))
        return UNDECIDED;
    if (!sb_input_holds(sync->input, wanted, SB_LIVE_MILLISECONDS))
        return FRAME;
    const uint8_t *bytes = sb_input_peek(sync->input, wanted, &got, err);
    if (!bytes)
        return TROUBLE;
    if (got < length)
        return PIECE;
    if (got < wanted || kinship(rules, bytes, bytes + length) != SB_STRANGERS)
        return FRAME;
    return has_twin(rules, bytes, 1, wanted - 1) ? JUNK : FRAME;
}

// Any other header has to be borne out by the next, or by the end of the input.
static verdict judge_new(sb_sync *sync, size_t length, int milliseconds, sb_error *err) {
    const sb_frame_rules *rules = sync->rules;
    bool is_first = sync->input->position == 0;
    size_t got, wanted = length + rules->header_bytes;
    if (!is_first && length > LONGEST_HUNT)
        return JUNK;
    if (!sb_input_holds(sync->input, wanted, milliseconds))
        return UNDECIDED;
    const uint8_t *bytes = sb_input_peek(sync->input, wanted, &got, err);
    if (!bytes)
        return TROUBLE;
    if (got < wanted)
        return got >= length && !sync->hunting ? FRAME : JUNK;
    if (kinship(rules, bytes, bytes + length) != SB_STRANGERS)
        return FRAME;
    if (!is_first)
        return JUNK;
    bytes = sb_input_peek(sync->input, wanted + LONGEST_HUNT, &got, err);
    if (!bytes)
        return TROUBLE;
    return has_twin(rules, bytes, length, got) && !has_twin(rules, bytes, 1, wanted - 1) ? FRAME
                                                                                         : JUNK;
}

static verdict judge(sb_sync *sync, size_t *length, int milliseconds, sb_error *err) {
    const sb_frame_rules *rules = sync->rules;
    size_t got;
    if (!sb_input_holds(sync->input, rules->header_bytes, milliseconds))
        return UNDECIDED;
    const uint8_t *header = sb_input_peek(sync->input, rules->header_bytes, &got, err);
    if (!header)
        return TROUBLE;
    if (got < rules->header_bytes)
        return got && sync->hunting ? JUNK : PIECE;
    *length = rules->length(header);
    if (!*length)
        return JUNK;
    sb_kinship kin = SB_ALIKE;
    if (rules->compare)
        kin = sync->has_known ? rules->compare(sync->known, header) : SB_RELATED;
    if (kin == SB_STRANGERS && sync->hunting)
        return JUNK;
    return (kin == SB_ALIKE ? judge_familiar : judge_new)(sync, *length, milliseconds, err);
}

static sb_finding take_frame(sb_sync *sync, size_t length, sb_packet *packet, sb_error *err) {
    packet->position = sync->input->position;
    packet->bytes = sb_input_peek(sync->input, length, &packet->size, err);
    if (!packet->bytes)
        return SB_FOUND_ERROR;
    memcpy(sync->known, packet->bytes, sync->rules->header_bytes);
    sync->has_known = true;
    sync->hunting = false;
    sync->taken = length;
    return SB_FOUND_PACKET;
}

static sb_finding take_piece(sb_sync *sync, sb_error *err) {
    int64_t position = sync->input->position, size;
    if (!sb_input_skip(sync->input, INT32_MAX, &size, err))
        return SB_FOUND_ERROR;
    if (size)
        sync->cut = (sb_packet){NULL, (size_t)size, position};
    return SB_FOUND_END;
}

sb_finding sb_sync_next(sb_sync *sync, int milliseconds, sb_packet *packet, sb_error *err) {
    for (;;) {
        int64_t skipped;
        if (sync->taken && !sb_input_skip(sync->input, (int64_t)sync->taken, &skipped, err))
            return SB_FOUND_ERROR;
        sync->taken = 0;
        size_t length = 0;
        switch (judge(sync, &length, milliseconds, err)) {
        case FRAME:
            return take_frame(sync, length, packet, err);
        case PIECE:
            return take_piece(sync, err);
        case UNDECIDED:
            return SB_FOUND_NOTHING_YET;
        case TROUBLE:
            return SB_FOUND_ERROR;
        case JUNK:
            sync->hunting = true;
            sync->junk_bytes++;
            sync->taken = 1;
        }
    }
}

bool sb_sync_seek(sb_sync *sync, int64_t position, sb_error *err) {
    sync->junk_bytes = 0;
    sync->cut.size = sync->taken = 0;
    sync->hunting = position > 0;
    sync->has_known &= position > 0;
    return sb_input_seek(sync->input, position, err);
}
