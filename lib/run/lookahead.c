#include "run/lookahead.h"

#include "run/backlog.h"
#include "run/gate.h"
#include "run/line.h"

enum { MOST_BLOCKS = 1 << 16 }; // even empty ones take memory

typedef struct {
    sb_sink sink;
    sb_patient_filter filter;
    sb_gate gate;
    atomic_bool done;
    sb_pool pool; // of this segment
    sb_chain chain;
    size_t patience;
    sb_backlog backlog;
    sb_line *line; // NULL while it waits
} lookahead;

static bool start(lookahead *l, sb_error *err) {
    size_t steps = SB_MIN(l->backlog.steps, l->patience);
    sb_sink *next = &l->gate.sink;
    if ((l->patience && !l->filter.build(l->filter.settings, steps, &l->chain, err)) ||
        !next->begin(next, sb_chain_header(&l->chain), err))
        return false;
    l->line = sb_line_open(&l->pool, (sb_span){l->chain.first, NULL}, next, &l->done, err);
    return l->line && sb_backlog_replay(&l->backlog, sb_line_inlet(l->line), err);
}

static bool finish(lookahead *l, sb_error *err) {
    return !l->chain.pool || ((l->line || start(l, err)) && sb_line_finish(l->line, err));
}

static bool begin(sb_sink *sink, const sb_header *header, sb_error *err) {
    lookahead *l = (lookahead *)sink;
    if (!finish(l, err))
        return false;
    sb_pool_free(&l->pool);
    l->chain = (sb_chain){.pool = &l->pool, .log = l->filter.log};
    l->line = NULL;
    l->patience = l->filter.patience(l->filter.settings, header);
    return sb_header_clone(&l->chain.source, header, &l->pool, err) &&
           sb_backlog_init(&l->backlog, &l->chain.source, &l->pool, err) &&
           (l->patience || start(l, err));
}

static bool write_block(sb_sink *sink, const sb_block *block, sb_error *err) {
    lookahead *l = (lookahead *)sink;
    sb_sink *to = l->line ? sb_line_inlet(l->line) : &l->backlog.sink;
    if (!to->write(to, block, err))
        return false;
    return l->line || (l->backlog.steps < l->patience && l->backlog.count < MOST_BLOCKS) ||
           start(l, err);
}

static bool flush(sb_sink *sink, sb_error *err) {
    sb_sink *next = &((lookahead *)sink)->gate.sink;
    return next->flush(next, err);
}

static bool end(sb_sink *sink, bool complete, sb_error *err) {
    lookahead *l = (lookahead *)sink;
    return finish(l, err) && l->gate.sink.end(&l->gate.sink, complete, err);
}

static void release(void *object) {
    sb_pool_free(&((lookahead *)object)->pool);
}

sb_sink *sb_lookahead_open(sb_patient_filter filter, sb_sink *next, sb_pool *pool, sb_error *err) {
    lookahead *l = sb_alloc(pool, 1, sizeof *l, err);
    if (!l || !sb_defer(pool, release, l, err) || !sb_gate_init(&l->gate, next, NULL, pool, err))
        return NULL;
    l->sink = (sb_sink){begin, write_block, flush, end};
    l->filter = filter;
    return &l->sink;
}
