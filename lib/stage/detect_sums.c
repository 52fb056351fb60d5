// The pure stages of `detect`: sums over short groups, and over the tiles of long ones.
#include "stage/detect_private.h"

#include <string.h>

enum { FAN_IN = 16 }; // terms that one float adds up in turn

// Where things lie in a thread's scratch area.
typedef struct {
    const sb_detector *detector;
    sb_term term;
    size_t row_floats; // that one step's terms are made from
    size_t mask_at, terms_at, room_at;
} summer;

static bool mixes_inputs(const sb_detector *detector) {
    return detector->options.stokes || detector->options.cross;
}

static void mask_input(const sb_work *work, const sb_detector *detector, sb_flag flag, size_t input,
                       uint8_t *mask) {
    int64_t end = SB_MIN(flag.end, work->in_first + (int64_t)work->in_count);
    for (int64_t step = SB_MAX(flag.first, work->in_first); step < end; step++) {
        uint8_t *lanes = mask + (size_t)(step - work->in_first) * detector->lanes +
                         input * detector->out.channels + flag.channel;
        for (size_t c = 0; c < flag.channels; c++)
            lanes[c] |= (uint8_t)flag.reasons;
    }
}

static bool covers(sb_flag flag, size_t input) {
    return flag.input <= input && input < (size_t)flag.input + flag.inputs;
}

static void mask_flag(const sb_work *work, const sb_detector *detector, sb_flag flag,
                      uint8_t *mask) {
    if (detector->options.cross) {
        for (size_t i = 0, pair = 0; i < detector->in.inputs; i++)
            for (size_t j = i; j < detector->in.inputs; j++, pair++)
                if (covers(flag, i) || covers(flag, j))
                    mask_input(work, detector, flag, pair, mask);
        return;
    }
    if (detector->options.stokes) {
        flag.input = 0;
        flag.inputs = 4;
    }
    for (size_t n = 0; n < flag.inputs; n++)
        mask_input(work, detector, flag, flag.input + n, mask);
}

// Why each term of the window is left out, as [step][output lane]; NULL if none is.
static const uint8_t *make_mask(const summer *self, const sb_work *work) {
    uint8_t *mask = NULL;
    for (size_t n = 0; n < work->flag_count; n++) {
        sb_flag flag = work->flags[n];
        flag.reasons &= ~(uint32_t)SB_FLAG_SATURATED;
        if (!flag.reasons)
            continue;
        if (!(uint8_t)flag.reasons) // one that this version does not know
            flag.reasons = SB_FLAG_USER;
        if (!mask)
            mask = memset((char *)work->scratch + self->mask_at, 0,
                          work->in_count * self->detector->lanes);
        mask_flag(work, self->detector, flag, mask);
    }
    return mask;
}

// The first position from `at` where the mask is set, or `count`.
static size_t next_masked(const uint8_t *mask, size_t at, size_t count) {
    static const uint8_t clear[sizeof(uint64_t)];
    while (at + sizeof clear <= count && memcmp(mask + at, clear, sizeof clear) == 0)
        at += sizeof clear;
    while (at < count && !mask[at])
        at++;
    return at;
}

static void make_products(const summer *self, const sb_work *work, float *products) {
    const sb_detector *detector = self->detector;
    const sb_header *in = &detector->in;
    const float *samples = work->in;
    if (!in->is_complex) {
        float *pairs = (void *)((char *)work->scratch + self->room_at);
        for (size_t n = 0; n < work->in_count * in->inputs * in->channels; n++) {
            pairs[2 * n] = samples[n];
            pairs[2 * n + 1] = 0;
        }
        samples = pairs;
    }
    if (detector->options.stokes)
        detector->kernels->stokes(samples, work->in_count, in->channels, products);
    else
        detector->kernels->cross(samples, work->in_count, in->inputs, in->channels, products);
}

// The rows to be summed, with zeros where the mask is set. So flags change nothing in how the good
// terms are added, and a flagged NaN is gone.
static const float *make_terms(const summer *self, const sb_work *work, const uint8_t *mask) {
    float *terms = (void *)((char *)work->scratch + self->terms_at);
    if (mixes_inputs(self->detector))
        make_products(self, work, terms);
    else if (mask)
        memcpy(terms, work->in, work->in_count * self->row_floats * sizeof *terms);
    else
        return work->in;
    size_t count = mask ? work->in_count * self->detector->lanes : 0;
    size_t parts = self->row_floats / self->detector->lanes;
    for (size_t n = 0; (n = next_masked(mask, n, count)) < count; n++)
        terms[n * parts] = terms[n * parts + parts - 1] = 0;
    return terms;
}

// Counts each lane's masked terms and gathers their reasons. Does nothing, and is false, if none.
static bool count_left_out(const uint8_t *mask, size_t steps, size_t lanes, uint32_t *left_out,
                           uint8_t *reasons) {
    if (next_masked(mask, 0, steps * lanes) == steps * lanes)
        return false;
    memset(left_out, 0, lanes * sizeof *left_out);
    memset(reasons, 0, lanes);
    for (; steps; steps--, mask += lanes) {
        for (size_t lane = 0; (lane = next_masked(mask, lane, lanes)) < lanes; lane++) {
            left_out[lane]++;
            reasons[lane] |= mask[lane];
        }
    }
    return true;
}

static void correct_for_flags(const sb_stage *stage, const sb_work *work, const uint8_t *mask) {
    const summer *self = stage->state;
    size_t lanes = self->detector->lanes, steps = (size_t)self->detector->options.steps;
    size_t parts = 1 + stage->out.is_complex;
    uint32_t *left_out = (void *)((char *)work->scratch + self->room_at);
    uint8_t *reasons = (uint8_t *)(left_out + lanes);
    for (size_t group = 0; group < work->count; group++, mask += steps * lanes) {
        if (!count_left_out(mask, steps, lanes, left_out, reasons))
            continue;
        for (size_t lane = 0; lane < lanes; lane++) {
            size_t at = (group * lanes + lane) * parts, good = steps - left_out[lane];
            if (!good)
                sb_flags_add(work->raised,
                             sb_flag_number(&stage->out, work->first, at, reasons[lane]));
            else if (!self->detector->options.sum)
                for (size_t part = 0; part < parts; part++)
                    ((float *)work->out)[at + part] *= (float)steps / (float)good;
        }
    }
}

static void sum_groups(const sb_stage *stage, const sb_work *work) {
    const summer *self = stage->state;
    const sb_detector *detector = self->detector;
    size_t steps = (size_t)detector->options.steps;
    const uint8_t *mask = make_mask(self, work);
    sb_row_sum shape = {self->term, work->count, steps, detector->numbers,
                        detector->options.sum ? 1 : (float)steps};
    if (steps == 1)
        shape = (sb_row_sum){self->term, 1, 1, work->count * detector->numbers, 1};
    detector->kernels->sum_rows(shape, make_terms(self, work, mask), work->out);
    if (mask)
        correct_for_flags(stage, work, mask);
}

// Sums as a tree, which keeps the rounding error small and the vectors full however few the columns
// are: many rows are taken as FAN_IN much wider ones.
static void sum_tile(const summer *self, const float *terms, size_t rows, float *room,
                     float *sums) {
    const sb_power_kernels *kernels = self->detector->kernels;
    size_t columns = self->detector->numbers;
    sb_term term = self->term;
    while (rows >= 2 * FAN_IN) {
        size_t folded = rows / FAN_IN, rest = rows % FAN_IN;
        kernels->sum_rows((sb_row_sum){term, 1, FAN_IN, folded * columns, 1}, terms, room);
        if (rest)
            kernels->sum_rows((sb_row_sum){term, 1, rest, columns, 1},
                              terms + (rows - rest) * columns * sb_term_floats(term),
                              room + folded * columns);
        terms = room;
        term = SB_TERM_VALUE;
        rows = folded + (rest != 0);
    }
    kernels->sum_rows((sb_row_sum){term, 1, rows, columns, 1}, terms, sums);
}

sb_record_layout sb_detect_record_layout(const sb_detector *detector) {
    sb_record_layout at = {.sums = sizeof(sb_tile_record)};
    at.left_out =
        at.sums + detector->numbers * (detector->out.bits ? sizeof(sb_wide) : sizeof(float));
    at.reasons = at.left_out + detector->lanes * sizeof(uint32_t);
    at.bytes = sb_round_up(at.reasons + detector->lanes, _Alignof(sb_tile_record));
    return at;
}

static void sum_tiles(const sb_stage *stage, const sb_work *work) {
    const summer *self = stage->state;
    const sb_detector *detector = self->detector;
    sb_record_layout at = sb_detect_record_layout(detector);
    const uint8_t *mask = make_mask(self, work);
    const float *terms = detector->out.bits ? NULL : make_terms(self, work, mask);
    void *room = (char *)work->scratch + self->room_at;
    int64_t first = work->in_first;
    for (size_t tile = 0; tile < work->count; tile++) {
        int64_t end = sb_newest_input(&stage->geometry, work->first + (int64_t)tile) + 1;
        size_t skip = (size_t)(first - work->in_first), steps = (size_t)(end - first);
        const uint8_t *tile_mask = mask ? mask + skip * detector->lanes : NULL;
        uint8_t *record = (uint8_t *)work->out + tile * at.bytes;
        *(sb_tile_record *)record = (sb_tile_record){
            SB_MAX(first, work->stream_first), SB_MIN(end, work->stream_end), (uint32_t)steps,
            mask && count_left_out(tile_mask, steps, detector->lanes,
                                   (uint32_t *)(record + at.left_out), record + at.reasons)};
        if (terms)
            sum_tile(self, terms + skip * self->row_floats, steps, room,
                     (float *)(record + at.sums));
        else
            sb_sum_code_products(detector,
                                 (const char *)work->in + skip * sb_step_bytes(&detector->in),
                                 steps, tile_mask, room, (sb_wide *)(record + at.sums));
        first = end;
    }
}

static void plan_scratch(sb_stage *stage, const sb_detector *detector) {
    summer *self = stage->state;
    self->detector = detector;
    if (mixes_inputs(detector) || detector->in.detected)
        self->term = SB_TERM_VALUE;
    else
        self->term = detector->in.is_complex ? SB_TERM_POWER : SB_TERM_SQUARE;
    self->row_floats = detector->numbers * sb_term_floats(self->term);
    size_t steps = sb_stage_window_steps(stage);
    self->terms_at = sb_round_up(steps * detector->lanes, SB_ALIGNMENT);
    self->room_at =
        self->terms_at + sb_round_up(steps * self->row_floats * sizeof(float), SB_ALIGNMENT);
    // Enough for any of its uses: the input made complex or wide, partial sums, or counts.
    stage->scratch_bytes = self->room_at + steps * self->row_floats * sizeof(int64_t);
    stage->reads_flags = true;
}

bool sb_add_group_sums(sb_chain *chain, const sb_detector *detector, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(summer), err);
    if (!stage)
        return false;
    int64_t steps = detector->options.steps;
    stage->out = detector->out;
    if (!sb_stage_set_geometry(stage, (sb_geometry){1, steps, steps - 1, steps}, err))
        return false;
    stage->out = detector->out;
    plan_scratch(stage, detector);
    stage->compute = sum_groups;
    return true;
}

bool sb_add_tile_sums(sb_chain *chain, const sb_detector *detector, sb_geometry geometry,
                      sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(summer), err);
    if (!stage)
        return false;
    stage->out.is_private = true;
    stage->out.private_bytes = sb_detect_record_layout(detector).bytes;
    if (!sb_stage_set_geometry(stage, geometry, err))
        return false;
    // Records may be small while the products behind them are not.
    while (stage->tile > 1 && sb_stage_window_steps(stage) * detector->numbers > 1 << 16)
        stage->tile /= 2;
    plan_scratch(stage, detector);
    stage->compute = sum_tiles;
    return true;
}
