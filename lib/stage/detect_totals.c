// The last stage of a long detection: adds up the records of the tiles.
#include "stage/detect_private.h"

#include "stream/values.h"

enum { MOST_HELD_MARKS = 1 << 12 };

typedef struct {
    const sb_detector *detector;
    sb_record_layout layout;
    bool has_written;

    // The open group, if `steps` is not 0.
    int64_t group, first, end;
    uint64_t steps;
    bool has_flags;
    double *totals;
    sb_wide *code_totals;
    uint64_t *left_out;
    uint8_t *reasons;

    sb_parcel out; // with `all`, it holds the marks until the end, with times for positions
    uint64_t overflows, dropped_marks;
} adder;

static void add_record(adder *self, const uint8_t *bytes) {
    const sb_detector *detector = self->detector;
    const sb_tile_record *record = (const void *)bytes;
    const void *sums = bytes + self->layout.sums;
    if (!self->steps)
        self->first = record->first;
    self->end = record->end;
    self->steps += record->steps;
    if (self->code_totals)
        for (size_t n = 0; n < detector->numbers; n++)
            self->code_totals[n] += ((const sb_wide *)sums)[n];
    else
        detector->kernels->accumulate(self->totals, sums, detector->numbers);
    if (!record->has_flags)
        return;
    const uint32_t *left_out = (const void *)(bytes + self->layout.left_out);
    self->has_flags = true;
    for (size_t lane = 0; lane < detector->lanes; lane++) {
        self->left_out[lane] += left_out[lane];
        self->reasons[lane] |= bytes[self->layout.reasons + lane];
    }
}

static void flag_number(adder *self, size_t n, uint32_t reasons) {
    int64_t step = self->out.first + (int64_t)self->out.count;
    sb_flags_add(&self->out.flags, sb_flag_number(&self->detector->out, step, n, reasons));
}

static void take_floats(adder *self, float *out) {
    const sb_detector *detector = self->detector;
    for (size_t n = 0; n < detector->numbers; n++) {
        uint64_t good = self->steps - self->left_out[n >> detector->out.is_complex];
        bool divides = good && !detector->options.sum;
        out[n] = (float)(divides ? self->totals[n] / (double)good : self->totals[n]);
        self->totals[n] = 0;
    }
}

static void take_codes(adder *self, char *out) {
    const sb_header *header = &self->detector->out;
    for (size_t n = 0; n < self->detector->numbers; n++, out += sb_number_bytes(header)) {
        uint64_t before = self->overflows;
        int64_t code = (int64_t)sb_fit(self->code_totals[n], header->bits,
                                       self->detector->options.integer.overflow, &self->overflows);
        if (self->overflows != before)
            flag_number(self, n, SB_FLAG_SATURATED);
        sb_store_codes(header, &code, 1, out);
        self->code_totals[n] = 0;
    }
}

// Appends the open group to the parcel, which has room for it.
static void close_group(adder *self) {
    const sb_detector *detector = self->detector;
    void *out = (char *)self->out.samples.data + self->out.count * sb_step_bytes(&detector->out);
    if (self->code_totals)
        take_codes(self, out);
    else
        take_floats(self, out);
    for (size_t lane = 0; self->has_flags && lane < detector->lanes; lane++) {
        if (self->left_out[lane] == self->steps)
            flag_number(self, lane << detector->out.is_complex, self->reasons[lane]);
        self->left_out[lane] = 0;
        self->reasons[lane] = 0;
    }
    self->out.count++;
    self->steps = 0;
    self->has_flags = false;
}

static bool start_output(adder *self, int64_t group, size_t room, sb_error *err) {
    if (!sb_parcel_start(&self->out, &self->detector->out, group, room, err))
        return false;
    self->group = group;
    self->out.count = 0;
    return true;
}

static bool write_output(adder *self, sb_sink *next, sb_error *err) {
    if (!sb_flags_tidy(&self->out.flags, err))
        return false;
    sb_block block = sb_parcel_block(&self->out);
    return next->write(next, &block, err);
}

static bool accept_groups(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    adder *self = stage->state;
    int64_t tiles = self->detector->tiles, group = (int64_t)sb_floor_div(block->first, tiles);
    if (self->steps && self->group < group) { // the rest of it lay in a gap
        if (!start_output(self, self->group, 1, err))
            return false;
        close_group(self);
        if (!write_output(self, next, err))
            return false;
    }
    if (!start_output(self, group, block->count / (size_t)tiles + 1, err))
        return false;
    for (size_t n = 0; n < block->mark_count; n++) {
        sb_mark mark = block->marks[n];
        mark.position = sb_index_at(&stage->out, sb_time_at(&stage->in, mark.position));
        if (!sb_parcel_add_mark(&self->out, mark, err))
            return false;
    }
    int64_t place = sb_mod(block->first, tiles);
    for (size_t n = 0; n < block->count; n++) {
        add_record(self, (const uint8_t *)block->samples + n * self->layout.bytes);
        if (++place == tiles) {
            close_group(self);
            self->group++;
            place = 0;
        }
    }
    bool has_news = self->out.count || block->mark_count || !block->count || !self->has_written;
    self->has_written = true;
    return !has_news || write_output(self, next, err);
}

static bool accept_all(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    (void)next;
    adder *self = stage->state;
    for (size_t n = 0; n < block->count; n++)
        add_record(self, (const uint8_t *)block->samples + n * self->layout.bytes);
    for (size_t n = 0; n < block->mark_count; n++) {
        sb_mark mark = {sb_time_at(&stage->in, block->marks[n].position), block->marks[n].code};
        if (self->out.marks.size == MOST_HELD_MARKS * sizeof mark)
            self->dropped_marks++;
        else if (!sb_parcel_add_mark(&self->out, mark, err))
            return false;
    }
    return true;
}

static bool write_all(sb_stage *stage, sb_sink *next, sb_error *err) {
    adder *self = stage->state;
    const sb_header *in = &self->detector->in;
    stage->out.rate = sb_scale(in->rate, 1, (sb_wide)self->end - self->first);
    stage->out.offset = sb_time_at(in, sb_fraction((sb_wide)self->first + self->end - 1, 2));
    sb_mark *marks = self->out.marks.data;
    for (size_t n = 0; n < self->out.marks.size / sizeof *marks; n++)
        marks[n].position = sb_index_at(&stage->out, marks[n].position);
    if (self->dropped_marks)
        sb_note(stage->log, "kept the first %d marks and dropped %llu", MOST_HELD_MARKS,
                (unsigned long long)self->dropped_marks);
    close_group(self);
    return sb_header_check(&stage->out, err) && next->begin(next, &stage->out, err) &&
           write_output(self, next, err);
}

static bool finish(sb_stage *stage, sb_sink *next, sb_error *err) {
    adder *self = stage->state;
    if (stage->late_header && self->steps && !write_all(stage, next, err))
        return false;
    if (self->overflows)
        sb_note(stage->log, "%llu sums overflowed %d bits, and are flagged; use more --bits",
                (unsigned long long)self->overflows, stage->out.bits);
    return true;
}

static bool allocate(adder *self, sb_pool *pool, sb_error *err) {
    const sb_detector *detector = self->detector;
    if (detector->out.bits)
        self->code_totals = sb_alloc(pool, detector->numbers, sizeof *self->code_totals, err);
    else
        self->totals = sb_alloc(pool, detector->numbers, sizeof *self->totals, err);
    if (!self->totals && !self->code_totals)
        return false;
    self->left_out = sb_alloc(pool, detector->lanes, sizeof *self->left_out, err);
    self->reasons = self->left_out ? sb_alloc(pool, detector->lanes, 1, err) : NULL;
    return self->reasons && sb_own_parcel(pool, &self->out, err) && start_output(self, 0, 1, err);
}

bool sb_add_tile_totals(sb_chain *chain, const sb_detector *detector, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(adder), err);
    if (!stage)
        return false;
    adder *self = stage->state;
    *self = (adder){detector, sb_detect_record_layout(detector)};
    int64_t tiles = detector->tiles;
    if (!sb_stage_set_geometry(stage, (sb_geometry){1, tiles, tiles - 1, tiles}, err))
        return false;
    stage->out = detector->out;
    stage->late_header = detector->options.steps == SB_INTEGRATE_ALL;
    stage->past = stage->late_header ? SB_PAST_ALL : SB_PAST_RUNNING;
    stage->accept = stage->late_header ? accept_all : accept_groups;
    stage->finish = finish;
    return allocate(self, stage->pool, err);
}
