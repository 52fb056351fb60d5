#include "inspect/pattern_check.h"

#include "stream/values.h"

#include <math.h>

enum {
    CHUNK = 1024,        // numbers
    MERIT_TO_LOCK = 64,  // bits that the trial generator must get right in a row
    MOST_MERIT_EACH = 16 // so that it takes several words, however wide they are
};

typedef struct {
    sb_pattern pattern;
    int bits, seed_bits;
    uint64_t mask;
    size_t parts;
} rule;

// A counter's state is its last word. A PRBS's is the bits that come next.
static uint64_t generate(const rule *how, uint64_t *state, size_t part) {
    if (how->pattern == SB_PATTERN_COUNTER)
        return *state = (*state + (part == 0)) & how->mask;
    uint32_t bits = (uint32_t)*state;
    uint64_t word = sb_prbs_take(&bits, how->bits);
    *state = bits;
    return word;
}

static uint64_t seed(const rule *how, uint64_t heard) {
    if (how->pattern == SB_PATTERN_COUNTER)
        return heard & how->mask;
    uint32_t bits = (uint32_t)heard & ((1U << SB_PRBS_DEGREE) - 1);
    sb_prbs_take(&bits, SB_PRBS_DEGREE);
    return bits;
}

static void score_word(sb_pattern_checker *lane, bool is_right, int64_t index) {
    lane->score.checked++;
    if (!is_right && !lane->score.errors++)
        lane->score.first_error = index;
}

static void check_word(sb_pattern_checker *lane, const rule *how, uint64_t word, size_t part,
                       int64_t index) {
    bool is_seeded = lane->heard_bits >= how->seed_bits;
    // A dead line satisfies the recurrence too, but a true PRBS never has so many zeros.
    bool is_alive = lane->trial || how->pattern == SB_PATTERN_COUNTER;
    bool trial_is_right = is_seeded && is_alive && generate(how, &lane->trial, part) == word;
    if (lane->is_locked) {
        uint64_t wrong = generate(how, &lane->lock, part) ^ word;
        lane->score.bad_bits |= wrong;
        score_word(lane, !wrong, index);
    } else if (is_seeded) {
        score_word(lane, trial_is_right, index);
    }
    lane->heard = lane->heard << (how->bits - 1) << 1 | word;
    lane->heard_bits += is_seeded ? 0 : how->bits;
    if (!trial_is_right) {
        lane->trial = seed(how, lane->heard);
        lane->trial_merit = 0;
    } else if (lane->trial_merit < MERIT_TO_LOCK) {
        lane->trial_merit += SB_MIN(how->bits, MOST_MERIT_EACH);
    } else {
        lane->score.slips += lane->is_locked && lane->lock != lane->trial;
        lane->lock = lane->trial;
        lane->is_locked = true;
    }
}

static void load_words(const sb_header *header, const void *samples, size_t count, int64_t *words) {
    if (header->bits) {
        sb_load_codes(header, samples, count, words);
        return;
    }
    const float *values = samples, full_scale = 1 << (SB_FLOAT_PATTERN_BITS - 1);
    for (size_t i = 0; i < count; i++)
        words[i] = fabsf(values[i]) <= 1 ? lrintf(values[i] * full_scale) : 0;
}

static void check_sample(sb_pattern_checker *lane, const rule *how, const int64_t *words,
                         int64_t index) {
    if (index != lane->next) // after a gap, or a sample that was passed over
        *lane = (sb_pattern_checker){lane->score};
    lane->next = index + 1;
    for (size_t part = 0; part < how->parts; part++)
        check_word(lane, how, (uint64_t)words[part] & how->mask, part, index);
}

void sb_check_pattern(sb_pattern_checker *checkers, sb_pattern pattern, const sb_header *header,
                      const sb_block *block, const uint8_t *skipped) {
    int bits = header->bits ? header->bits : SB_FLOAT_PATTERN_BITS;
    rule how = {pattern, bits, pattern == SB_PATTERN_PRBS ? SB_PRBS_DEGREE : 1,
                UINT64_MAX >> (64 - bits), header->is_complex ? 2 : 1};
    size_t lanes = header->inputs * header->channels, samples = block->count * lanes, lane = 0;
    size_t sample_bytes = how.parts * sb_number_bytes(header);
    int64_t index = block->first;
    for (size_t first = 0; first < samples; first += CHUNK / how.parts) {
        size_t count = SB_MIN(CHUNK / how.parts, samples - first);
        int64_t words[CHUNK] = {0};
        load_words(header, (const char *)block->samples + first * sample_bytes, count * how.parts,
                   words);
        for (size_t i = 0; i < count; i++) {
            if (!skipped || !skipped[first + i])
                check_sample(&checkers[lane], &how, &words[i * how.parts], index);
            if (++lane == lanes) {
                lane = 0;
                index++;
            }
        }
    }
}
