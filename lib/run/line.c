#include "run/line.h"

#include "run/window.h"

#include <string.h>

typedef struct node {
    sb_sink sink;
    sb_line *line;
    sb_stage *stage;          // NULL in the last node, which leads out of the line
    sb_window_runner *runner; // for a `compute` stage
    uint64_t overflows[SB_OVERFLOW_POINTS], kept[SB_OVERFLOW_POINTS];
} node;

struct sb_line {
    sb_span span;
    sb_sink *next;
    atomic_bool *done;
    bool muted;
    node nodes[];
};

static bool blame(const sb_stage *stage, sb_error *err) {
    if (!err->tool && stage->log)
        err->tool = stage->log->tool;
    return false;
}

static bool write_node(sb_sink *sink, const sb_block *block, sb_error *err) {
    node *n = (node *)sink;
    sb_line *line = n->line;
    if (!n->stage)
        return line->muted || line->next->write(line->next, block, err);
    if (n->runner)
        return sb_window_write(n->runner, block, err) || blame(n->stage, err);
    if (!n->stage->done && !n->stage->accept(n->stage, block, &n[1].sink, err))
        return blame(n->stage, err);
    if (n->stage->done)
        *line->done = true;
    return true;
}

static bool flush_line(sb_sink *sink, sb_error *err) {
    sb_line *line = ((node *)sink)->line;
    return line->muted || !line->next->flush || line->next->flush(line->next, err);
}

// Only the last stage may change its header, so this leads straight out.
static bool begin_next(sb_sink *sink, const sb_header *header, sb_error *err) {
    sb_sink *next = ((node *)sink)->line->next;
    return next->begin(next, header, err);
}

sb_line *sb_line_open(sb_pool *pool, sb_span span, sb_sink *next, atomic_bool *done,
                      sb_error *err) {
    size_t count = 1;
    for (const sb_stage *stage = span.first; stage != span.stop; stage = stage->next)
        count++;
    sb_line *line = sb_alloc(pool, 1, sizeof *line + count * sizeof(node), err);
    if (!line)
        return NULL;
    *line = (sb_line){span, next, done};
    sb_stage *stage = span.first;
    for (node *n = line->nodes;; n++, stage = stage->next) {
        *n = (node){.sink = {begin_next, write_node, flush_line}, .line = line};
        if (stage == span.stop)
            return line;
        n->stage = stage;
        if (stage->compute &&
            !(n->runner = sb_window_open(pool, stage, &n[1].sink, n->overflows, err))) {
            blame(stage, err);
            return NULL;
        }
    }
}

sb_sink *sb_line_inlet(sb_line *line) {
    return &line->nodes[0].sink;
}

bool sb_line_finish(sb_line *line, sb_error *err) {
    for (node *n = line->nodes; n->stage; n++)
        if (n->runner ? !sb_window_finish(n->runner, err)
                      : n->stage->finish && !n->stage->finish(n->stage, &n[1].sink, err))
            return blame(n->stage, err);
    return true;
}

int64_t sb_outputs_settled(const sb_stage *stage, int64_t position) {
    for (; stage; stage = stage->next)
        position = sb_first_output_needing(&stage->geometry, position);
    return position;
}

int64_t sb_position_settling(const sb_stage *stage, int64_t output) {
    return stage
               ? sb_newest_input(&stage->geometry, sb_position_settling(stage->next, output) - 1) +
                     1
               : output;
}

int64_t sb_oldest_needed(sb_span span, int64_t position) {
    if (span.first == span.stop)
        return position;
    const sb_geometry *geometry = &span.first->geometry;
    int64_t output = sb_oldest_needed((sb_span){span.first->next, span.stop},
                                      sb_first_output_needing(geometry, position));
    int64_t oldest = SB_MIN(sb_oldest_input(geometry, output), sb_newest_input(geometry, output));
    return SB_MIN(position, oldest);
}

void sb_line_rewind(sb_line *line, int64_t position) {
    line->muted = true;
    for (node *n = line->nodes; n->stage; n++) {
        position = sb_first_output_needing(&n->stage->geometry, position);
        sb_window_restart(n->runner,
                          sb_oldest_needed((sb_span){n->stage->next, line->span.stop}, position));
        memcpy(n->kept, n->overflows, sizeof n->kept);
    }
}

// What was computed meanwhile has been counted by whoever computed it first.
void sb_line_resume(sb_line *line) {
    line->muted = false;
    for (node *n = line->nodes; n->stage; n++)
        memcpy(n->overflows, n->kept, sizeof n->kept);
}

void sb_line_collect(sb_line *line, const sb_stage *stage, uint64_t *totals) {
    for (node *n = line->nodes; n->stage; n++)
        for (size_t i = 0; n->stage == stage && i < SB_OVERFLOW_POINTS; i++) {
            totals[i] += n->overflows[i];
            n->overflows[i] = 0;
        }
}

void sb_report_overflows(const sb_stage *stage, const uint64_t *totals) {
    for (size_t i = 0; stage->overflow_names && stage->overflow_names[i]; i++)
        if (totals[i])
            sb_note(stage->log, "%llu value%s overflowed at %s, and %s flagged as saturated",
                    (unsigned long long)totals[i], totals[i] == 1 ? "" : "s",
                    stage->overflow_names[i], totals[i] == 1 ? "is" : "are");
}

void sb_report_line(sb_line *line) {
    for (node *n = line->nodes; n->stage; n++)
        sb_report_overflows(n->stage, n->overflows);
}
