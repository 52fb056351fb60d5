#include "inspect/tally.h"

#include "kernel/moments.h"
#include "stream/values.h"

#include <math.h>
#include <string.h>

enum { CHUNK = 1024, LEAST_SUMS = 256 }; // numbers

bool sb_tally_start(sb_tally *tally, const sb_header *header, bool counts_states, sb_pool *pool,
                    sb_error *err) {
    size_t numbers = sb_step_numbers(header), lanes = header->inputs * header->channels;
    size_t rows = (LEAST_SUMS + numbers - 1) / numbers, slots = rows * numbers;
    size_t states = counts_states ? (size_t)1 << header->bits : 0;
    double *sums = sb_alloc(pool, 3 * slots, sizeof *sums, err);
    int64_t *counts = sums ? sb_alloc(pool, (2 + states) * lanes, sizeof *counts, err) : NULL;
    if (!counts)
        return false;
    *tally = (sb_tally){header, lanes, states, .rows = rows};
    tally->sums = sums;
    tally->squares = sums + slots;
    tally->peaks = sums + 2 * slots;
    tally->flagged = counts;
    tally->skipped = counts + lanes;
    tally->counts = counts + 2 * lanes;
    return true;
}

void sb_tally_clear(sb_tally *tally) {
    tally->steps = 0;
    memset(tally->sums, 0, 3 * tally->rows * sb_step_numbers(tally->header) * sizeof(double));
    memset(tally->flagged, 0, (2 + tally->states) * tally->lanes * sizeof(int64_t));
}

static void count_flags(sb_tally *tally, size_t steps, uint8_t *mask) {
    for (size_t step = 0; step < steps; step++)
        for (size_t lane = 0; lane < tally->lanes; lane++, mask++) {
            if (!*mask)
                continue;
            *mask &= ~SB_FLAG_SATURATED;
            tally->flagged[lane]++;
            tally->skipped[lane] += *mask != 0;
        }
}

// Takes numbers [first, first + count) of a block.
static void count_states(sb_tally *tally, const void *chunk, size_t first, size_t count,
                         const uint8_t *skipped) {
    int64_t codes[CHUNK];
    int paired = tally->header->is_complex;
    size_t states = tally->states, numbers = tally->lanes << paired, column = first % numbers;
    int64_t *counts = tally->counts;
    sb_load_codes(tally->header, chunk, count, codes);
    for (size_t i = 0; i < count; i++) {
        size_t state = ((size_t)codes[i] + states / 2) & (states - 1);
        counts[(column >> paired) * states + state] += !skipped || !skipped[(first + i) >> paired];
        column = column + 1 < numbers ? column + 1 : 0;
    }
}

void sb_tally_add(sb_tally *tally, const sb_block *block, uint8_t *mask) {
    const sb_header *header = tally->header;
    const sb_moments_kernels *kernels = SB_KERNELS(sb_moments, sb_cpu_path());
    size_t numbers = sb_step_numbers(header), total = block->count * numbers;
    size_t slots = tally->rows * numbers;
    size_t slot = (size_t)sb_mod(block->first, (int64_t)tally->rows) * numbers;
    if (mask)
        count_flags(tally, block->count, mask);
    for (size_t first = 0, count; first < total; first += count) {
        const void *chunk = (const char *)block->samples + first * sb_number_bytes(header);
        float values[CHUNK];
        count = SB_MIN(SB_MIN(CHUNK, slots - slot), total - first);
        sb_to_floats(header, chunk, count, values);
        for (size_t i = 0; mask && i < count; i++)
            values[i] = mask[(first + i) >> header->is_complex] ? 0 : values[i];
        kernels->add(values, count, header->is_complex, tally->sums + slot, tally->squares + slot,
                     tally->peaks + slot);
        if (tally->states)
            count_states(tally, chunk, first, count, mask);
        slot = slot + count < slots ? slot + count : 0;
    }
    tally->steps += (int64_t)block->count;
}

sb_lane_tally sb_tally_lane(const sb_tally *tally, size_t lane) {
    size_t parts = tally->header->is_complex ? 2 : 1;
    double sums[2] = {0}, squares = 0, peak = 0;
    for (size_t row = 0; row < tally->rows; row++)
        for (size_t part = 0; part < parts; part++) {
            size_t slot = (row * tally->lanes + lane) * parts + part;
            sums[part] += tally->sums[slot];
            squares += tally->squares[slot];
            peak = fmax(peak, tally->peaks[slot]);
        }
    int64_t used = tally->steps - tally->skipped[lane];
    double divisor = used ? (double)used : NAN;
    return (sb_lane_tally){.used = used,
                           .power = squares / divisor,
                           .dc = {sums[0] / divisor, sums[1] / divisor},
                           .peak = used ? sqrt(peak) : NAN,
                           .flagged = (double)tally->flagged[lane] / (double)tally->steps,
                           .counts = tally->counts + lane * tally->states};
}
