#include "inspect/status.h"

#include "base/limits.h"
#include "stream/mark_queue.h"

// Steps are counted if any of their samples is flagged for one of these reasons.
static const struct {
    const char *name;
    uint32_t reasons;
} kinds[] = {{"lost", SB_FLAG_LOST},
             {"flagged", UINT32_MAX},
             {"saturated", SB_FLAG_SATURATED},
             {"timing", SB_FLAG_TIMING}};
enum { LOST = 0, KINDS = SB_COUNT(kinds) };

typedef struct {
    const sb_status_options *options;
    bool started, reader_gone;
    int64_t first, position; // of the steps that the next line will cover
    int64_t present, counts[KINDS];
    sb_mark_queue queue;
    sb_flags flags;
    int64_t marks;
    sb_mark last_mark;
    sb_ratio spacing; // of the last two marks, in steps
    bool spacing_changed;
} monitor;

static const char *state_of_marks(const monitor *m) {
    if (m->marks < 2)
        return m->marks ? "first" : "none";
    if (sb_compare(sb_whole(m->position - 1), sb_add(m->last_mark.position, m->spacing)) >= 0)
        return "overdue";
    return m->spacing_changed ? "irregular" : "regular";
}

static void describe_marks(const sb_stage *stage, sb_report *report) {
    const monitor *m = stage->state;
    sb_json_open(report, "marks", '{');
    sb_json_add(report, "state", json_string(state_of_marks(m)));
    sb_json_count(report, "count", m->marks);
    if (m->marks) {
        sb_json_add(report, "last",
                    json_string(sb_date_at(&stage->in, m->last_mark.position).text));
        sb_json_count(report, "code", m->last_mark.code);
    }
    if (m->marks > 1)
        sb_json_add(report, "period", sb_json_ratio(sb_div(m->spacing, stage->in.rate)));
    sb_json_close(report, '}');
}

// A monitor that goes away must not take the data with it.
static bool write_line(const sb_stage *stage, const char *event, sb_error *err) {
    monitor *m = stage->state;
    sb_error own = {0};
    sb_report report = {m->options->output, &own, .failed = m->reader_gone};
    sb_json_open(&report, NULL, '{');
    sb_json_add(&report, "tool", json_string(stage->log->tool));
    sb_json_add(&report, "event", json_string(event));
    sb_json_count(&report, "index", m->position);
    sb_json_add(&report, "time", json_string(sb_date_at(&stage->in, sb_whole(m->position)).text));
    sb_json_open(&report, "settings", '{');
    m->options->describe(m->options->owner, &report);
    sb_json_close(&report, '}');
    sb_json_count(&report, "samples", m->present);
    for (size_t k = 0; k < KINDS; k++) {
        sb_json_count(&report, kinds[k].name, m->counts[k]);
        m->counts[k] = 0;
    }
    describe_marks(stage, &report);
    sb_json_close(&report, '}');
    sb_say(&report, "\n");
    m->present = 0;
    m->first = m->position;
    if (sb_report_finish(&report) || m->reader_gone)
        return true;
    if (!(m->reader_gone = own.fault == SB_READER_GONE))
        return sb_fail(err, "--status: %s", own.text);
    sb_note(stage->log, "--status: %s, so no more is written to it", own.text);
    return true;
}

// Counts from the position up to `end`. The block's flags are in m->flags, sorted.
static void count_until(monitor *m, const sb_block *block, int64_t end) {
    int64_t first = SB_MIN(SB_MAX(m->position, block->first), end);
    m->counts[LOST] += first - m->position;
    m->present += end - first;
    for (size_t k = 0; k < KINDS; k++) {
        int64_t counted = first;
        for (const sb_flag *f = m->flags.items;
             m->flags.count && f < m->flags.items + m->flags.count; f++) {
            int64_t from = SB_MAX(f->first, counted), to = SB_MIN(f->end, end);
            if (f->reasons & kinds[k].reasons && to > from) {
                m->counts[k] += to - from;
                counted = to;
            }
        }
    }
    m->position = end;
}

// The first step of the next interval. A gap makes one line, however many intervals it spans.
static sb_wide next_interval(const sb_stage *stage, const sb_block *block) {
    const monitor *m = stage->state;
    sb_ratio every = m->options->every;
    if (!sb_has_value(every) && m->marks)
        return SB_MAX_INDEX;
    every = sb_has_value(every) ? every : sb_whole(1);
    sb_wide passed = sb_floor(sb_div(sb_time_at(&stage->in, sb_whole(m->first)), every));
    sb_ratio index = sb_index_at(&stage->in, sb_mul(sb_whole(passed + 1), every));
    return sb_has_value(index) ? SB_MAX(sb_ceil(index), SB_MAX(block->first, m->position))
                               : SB_MAX_INDEX;
}

static void take_mark(monitor *m) {
    sb_mark mark = *sb_mark_at(&m->queue, 0);
    sb_ratio spacing = sb_sub(mark.position, m->last_mark.position);
    m->queue.taken++;
    m->spacing_changed = m->marks++ > 1 && !sb_equal(spacing, m->spacing);
    m->spacing = spacing;
    m->last_mark = mark;
}

// A line is written when the first step after its interval comes, so it has the settings from then.
static bool accept(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    monitor *m = stage->state;
    int64_t end = sb_block_end(block);
    if (!m->started)
        m->first = m->position = block->first;
    m->started = true;
    m->flags.count = 0;
    sb_flags_add_within(&m->flags, block->flags, block->flag_count, block->first, end);
    if (!sb_flags_tidy(&m->flags, err) || !sb_queue_marks(&m->queue, block, err))
        return false;
    for (;;) {
        sb_wide interval = next_interval(stage, block);
        sb_wide mark =
            sb_marks_waiting(&m->queue) ? sb_ceil(sb_mark_at(&m->queue, 0)->position) : end;
        if (SB_MIN(mark, interval) >= end)
            break;
        count_until(m, block, (int64_t)SB_MAX(SB_MIN(mark, interval), m->position));
        if (mark <= interval)
            take_mark(m);
        bool by_mark = mark <= interval && !sb_has_value(m->options->every);
        if ((by_mark || interval <= mark) && !write_line(stage, by_mark ? "mark" : "interval", err))
            return false;
    }
    count_until(m, block, end);
    return next->write(next, block, err);
}

static bool finish(sb_stage *stage, sb_sink *next, sb_error *err) {
    (void)next;
    return write_line(stage, "end", err);
}

static void release(void *object) {
    monitor *m = object;
    sb_mark_queue_free(&m->queue);
    sb_flags_free(&m->flags);
}

bool sb_add_status(sb_chain *chain, const sb_status_options *options, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(monitor), err);
    if (!stage)
        return false;
    *(monitor *)stage->state = (monitor){options};
    stage->accept = accept;
    stage->finish = finish;
    stage->past = SB_PAST_ALL;
    return sb_defer(stage->pool, release, stage->state, err);
}
