#include "inspect/census.h"

typedef struct {
    sb_sink sink;
    sb_pool *pool;
    sb_output *output;
    sb_census_printer *print;
    const sb_header *header;
    sb_segment_entry segment;
    bool in_gap; // blocks of no steps can cut one gap into several jumps
    sb_parcel sorted;
    sb_census census;
} counter;

static void close_segment(counter *self) {
    sb_census *census = &self->census;
    const sb_segment_entry *segment = &self->segment;
    sb_ratio steps = sb_whole((sb_wide)segment->end - segment->first);
    census->missing += steps.num - segment->samples;
    census->samples += segment->samples;
    census->duration = sb_add(census->duration, sb_div(steps, segment->rate));
    if (census->segments < SB_CENSUS_LISTED)
        census->segment_list[census->segments] = *segment;
    census->segments++;
}

static bool begin(sb_sink *sink, const sb_header *header, sb_error *err) {
    counter *self = (counter *)sink;
    if (self->header)
        close_segment(self);
    else if (!sb_header_clone(&self->census.header, header, self->pool, err))
        return false;
    self->header = header;
    self->segment = (sb_segment_entry){.summary = sb_header_summary(header), .rate = header->rate};
    self->in_gap = false;
    return true;
}

static void count_gap(counter *self, int64_t end) {
    sb_census *census = &self->census;
    census->gaps += !self->in_gap;
    if (census->gaps <= SB_CENSUS_LISTED) {
        sb_gap_entry *gap = &census->gap_list[census->gaps - 1];
        *gap = (sb_gap_entry){self->in_gap ? gap->first : self->segment.end, end};
    }
    self->in_gap = true;
}

static void count_marks(counter *self, const sb_block *block) {
    sb_census *census = &self->census;
    for (size_t i = 0; i < block->mark_count; i++, census->marks++) {
        sb_mark mark = block->marks[i];
        if (census->marks < SB_CENSUS_LISTED)
            census->mark_list[census->marks] =
                (sb_mark_entry){mark, sb_time_at(self->header, mark.position),
                                sb_date_at(self->header, mark.position)};
    }
}

// How many steps lie under a flag with one of these reasons. The flags are sorted.
static int64_t steps_flagged(const sb_flags *flags, uint32_t reasons) {
    int64_t steps = 0, reached = INT64_MIN;
    for (size_t i = 0; i < flags->count; i++) {
        const sb_flag *flag = &flags->items[i];
        if ((flag->reasons & reasons) && flag->end > reached) {
            steps += flag->end - SB_MAX(flag->first, reached);
            reached = flag->end;
        }
    }
    return steps;
}

static bool count_flags(counter *self, const sb_block *block, sb_error *err) {
    sb_flags *flags = &self->sorted.flags;
    flags->count = 0;
    sb_flags_add_within(flags, block->flags, block->flag_count, block->first, sb_block_end(block));
    if (!sb_flags_tidy(flags, err))
        return false;
    self->census.flagged += steps_flagged(flags, UINT32_MAX);
    for (int reason = 0; reason < SB_FLAG_REASONS; reason++)
        self->census.flagged_for[reason] += steps_flagged(flags, 1U << reason);
    return true;
}

static bool count_block(sb_sink *sink, const sb_block *block, sb_error *err) {
    counter *self = (counter *)sink;
    sb_segment_entry *segment = &self->segment;
    if (!segment->started) {
        segment->started = true;
        segment->first = block->first;
        segment->start = sb_date_at(self->header, sb_whole(block->first));
    } else if (block->first > segment->end) {
        count_gap(self, block->first);
    }
    self->in_gap &= !block->count;
    segment->end = sb_block_end(block);
    segment->samples += (int64_t)block->count;
    count_marks(self, block);
    return count_flags(self, block, err);
}

static bool end(sb_sink *sink, bool complete, sb_error *err) {
    counter *self = (counter *)sink;
    if (!self->header)
        return true;
    close_segment(self);
    self->census.complete = complete;
    sb_report report = {self->output, err};
    self->print(&self->census, &report);
    return sb_report_finish(&report);
}

sb_sink *sb_census_open(sb_pool *pool, sb_output *output, sb_census_printer *print, sb_error *err) {
    counter *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self || !sb_own_parcel(pool, &self->sorted, err))
        return NULL;
    self->sink = (sb_sink){.begin = begin, .write = count_block, .end = end};
    self->pool = pool;
    self->output = output;
    self->print = print;
    self->census.duration = sb_whole(0);
    return &self->sink;
}
