#include "inspect/stats.h"

#include "stream/stage.h"

#include <inttypes.h>

enum {
    USUAL_STATE_BITS = 8, // the widest codes whose states are counted unasked
    USUAL_COUNTS = 1 << 22,
    MOST_STATE_BITS = 16,
};

typedef struct {
    sb_sink sink;
    sb_stats_options options;
    sb_output *output;
    const sb_log *log;
    sb_pool segment_pool;
    sb_flags flags;
    sb_buffer mask;
    sb_ratio period;  // steps
    int64_t boundary; // where the interval ends
    sb_interval interval;
    int64_t steps, reports;
    int64_t checked, errors, first_error;
} surveyor;

static void collect_scores(surveyor *self) {
    for (size_t lane = 0; self->interval.checkers && lane < self->interval.tally.lanes; lane++) {
        sb_pattern_score *score = &self->interval.checkers[lane].score;
        if (score->errors && (!self->errors || score->first_error < self->first_error))
            self->first_error = score->first_error;
        self->checked += score->checked;
        self->errors += score->errors;
        *score = (sb_pattern_score){0};
    }
}

static bool report_interval(surveyor *self, sb_error *err) {
    sb_report report = {self->output, err};
    if (self->options.json)
        sb_interval_json(&self->interval, &report);
    else
        sb_interval_text(&self->interval, self->options.all_states, &report);
    collect_scores(self);
    self->reports++;
    if (self->interval.tally.lanes)
        sb_tally_clear(&self->interval.tally);
    return sb_report_finish(&report);
}

// A segment without any step is still reported once.
static bool close_segment(surveyor *self, sb_error *err) {
    const sb_interval *interval = &self->interval;
    bool is_due = interval->header && (interval->tally.steps || !interval->tally.lanes);
    return !is_due || report_interval(self, err);
}

static bool begin(sb_sink *sink, const sb_header *header, sb_error *err) {
    surveyor *self = (surveyor *)sink;
    sb_ratio every = self->options.every;
    if (!sb_need_unpaired(header, err) || !close_segment(self, err))
        return false;
    sb_pool_free(&self->segment_pool);
    self->interval = (sb_interval){header};
    self->period = sb_mul(every, header->rate);
    if (self->options.all_states && (!header->bits || header->bits > MOST_STATE_BITS))
        return sb_fail(err, "--states needs codes of up to %d bits, but this is %s; use requant",
                       MOST_STATE_BITS, sb_header_summary(header).text);
    if (sb_has_value(every) && sb_floor(self->period) < 1)
        return sb_refuse(err, "--every %s is not a usable number of steps; give %s or more",
                         sb_seconds(every).text,
                         sb_seconds(sb_div(sb_whole(1), header->rate)).text);
    sb_explain(self->log, "measuring %s; a report for %s", sb_header_summary(header).text,
               sb_has_value(every) ? sb_format("every %s steps", sb_exact(self->period).text).text
                                   : "the whole segment");
    return true;
}

// Not until the first samples, which show that the header's shape is real.
static bool allocate(surveyor *self, sb_error *err) {
    sb_interval *interval = &self->interval;
    const sb_header *header = interval->header;
    size_t lanes = header->inputs * header->channels;
    bool counts_states =
        self->options.all_states ||
        (header->bits && header->bits <= USUAL_STATE_BITS && lanes << header->bits <= USUAL_COUNTS);
    if (self->options.prbs || self->options.counter) {
        interval->checkers = sb_alloc(&self->segment_pool, lanes, sizeof *interval->checkers, err);
        if (!interval->checkers)
            return false;
    }
    return sb_tally_start(&interval->tally, header, counts_states, &self->segment_pool, err);
}

// Interval k has the steps i with k <= i / period < k + 1.
static bool open_interval(surveyor *self, int64_t first, sb_error *err) {
    self->interval.first = first;
    self->boundary = INT64_MAX;
    if (!sb_has_value(self->period))
        return true;
    sb_ratio start = sb_whole(first);
    sb_ratio end = sb_add(sb_sub(start, sb_wrap(start, self->period)), self->period);
    self->boundary = (int64_t)SB_MIN(sb_ceil(end), INT64_MAX);
    return sb_has_value(end) ||
           sb_refuse(err, "--every cannot be counted in steps; give it with fewer digits");
}

static bool add_steps(surveyor *self, const sb_block *block, sb_error *err) {
    sb_interval *interval = &self->interval;
    uint8_t *mask = NULL;
    if (block->flag_count) {
        if (!sb_buffer_reserve(&self->mask, block->count, interval->tally.lanes, err))
            return false;
        mask = self->mask.data;
        sb_block_mask(interval->header, block, mask);
    }
    sb_tally_add(&interval->tally, block, mask);
    if (interval->checkers)
        sb_check_pattern(interval->checkers,
                         self->options.prbs ? SB_PATTERN_PRBS : SB_PATTERN_COUNTER,
                         interval->header, block, mask);
    interval->end = sb_block_end(block);
    self->steps += (int64_t)block->count;
    return true;
}

static bool report_if_reached(surveyor *self, int64_t index, sb_error *err) {
    return !self->interval.tally.steps || index < self->boundary || report_interval(self, err);
}

static bool take_block(sb_sink *sink, const sb_block *block, sb_error *err) {
    surveyor *self = (surveyor *)sink;
    const sb_interval *interval = &self->interval;
    if (!report_if_reached(self, block->first, err) ||
        (block->count && !interval->tally.lanes && !allocate(self, err)))
        return false;
    for (int64_t at = block->first; at < sb_block_end(block); at = interval->end) {
        sb_block piece;
        if ((!interval->tally.steps && !open_interval(self, at, err)) ||
            !sb_block_slice(interval->header, block, at, self->boundary, &self->flags, &piece,
                            err) ||
            !add_steps(self, &piece, err) || !report_if_reached(self, interval->end, err))
            return false;
    }
    return true;
}

// An interval that never ended, and would have in steps, was perhaps meant in steps.
static void question_interval(const surveyor *self) {
    sb_ratio every = self->options.every;
    if (!self->reports && sb_has_value(every) && sb_is_whole(every) && every.num > 1 &&
        every.num < self->steps)
        sb_note(self->log, "the stream is shorter than --every %s; a bare number is in seconds",
                sb_seconds(every).text);
}

static bool end(sb_sink *sink, bool complete, sb_error *err) {
    surveyor *self = (surveyor *)sink;
    question_interval(self);
    if (!close_segment(self, err))
        return false;
    if (!complete || !(self->options.prbs || self->options.counter))
        return true;
    const char *pattern = self->options.prbs ? "PRBS" : "counter";
    if (!self->checked)
        return sb_fail(err, "there are too few good samples to check the %s", pattern);
    return !self->errors ||
           sb_fail(err,
                   "%" PRId64 " of %" PRId64 " words break the %s, the first at index %" PRId64,
                   self->errors, self->checked, pattern, self->first_error);
}

static void release(void *object) {
    surveyor *self = object;
    sb_pool_free(&self->segment_pool);
    sb_flags_free(&self->flags);
    sb_buffer_free(&self->mask);
}

sb_sink *sb_stats_open(sb_pool *pool, sb_output *output, const sb_stats_options *options,
                       const sb_log *log, sb_error *err) {
    surveyor *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self)
        return NULL;
    *self = (surveyor){{.begin = begin, .write = take_block, .end = end}, *options, output, log};
    return sb_defer(pool, release, self, err) ? &self->sink : NULL;
}
