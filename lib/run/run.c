#include "run/run.h"

#include "kernel/cpu.h"
#include "run/crew.h"
#include "run/gate.h"
#include "run/part.h"

// The filters that can be set up together: all of them, unless one only learns its header as it
// runs. Those after such a one make another section, which is this one's sink.
typedef struct section {
    sb_sink sink;
    sb_pipeline rest; // the filters from this section on
    atomic_bool *done;
    sb_pool *lasting;
    sb_gate gate;
    size_t filter_count;
    sb_pool pool; // of this segment
    sb_chain chain;
    sb_line *line; // runs the chain in a later section
} section;

static section *open_section(sb_pipeline rest, atomic_bool *done, sb_pool *pool, sb_error *err);

static bool blame(const sb_log *log, sb_error *err) {
    if (!err->tool && log)
        err->tool = log->tool;
    return false;
}

bool sb_add_filter(const sb_filter *filter, sb_chain *chain, sb_error *err) {
    chain->log = filter->log;
    if (!filter->build)
        return true;
    if (!sb_chain_header(chain)->is_private)
        sb_explain(filter->log, "in: %s", sb_header_summary(sb_chain_header(chain)).text);
    if (!filter->build(filter->settings, chain, err) ||
        !sb_header_check(sb_chain_header(chain), err))
        return blame(filter->log, err);
    sb_explain(filter->log, "out: %s; code path %s", sb_header_summary(sb_chain_header(chain)).text,
               sb_cpu_names[sb_cpu_path()]);
    return true;
}

// Leads the gate to whatever follows the first `count` filters.
static bool connect_gate(section *s, size_t count, sb_error *err) {
    const sb_log *last = s->rest.filters[s->rest.filter_count - 1].log;
    sb_pipeline later = s->rest;
    later.filters += count;
    later.filter_count -= count;
    s->filter_count = count;
    if (later.filter_count) {
        section *next = open_section(later, s->done, s->lasting, err);
        if (!next)
            return false;
        later.sink = &next->sink;
    }
    return sb_gate_init(&s->gate, later.sink, last ? last->tool : NULL, s->lasting, err);
}

static bool build_section(section *s, const sb_header *header, sb_error *err) {
    sb_pool_free(&s->pool);
    s->line = NULL;
    s->chain = (sb_chain){.pool = &s->pool};
    if (!sb_header_check(header, err) || !sb_header_clone(&s->chain.source, header, &s->pool, err))
        return false;
    size_t count = 0, limit = s->filter_count ? s->filter_count : s->rest.filter_count;
    bool late = false;
    while (count < limit && !late) {
        if (!sb_add_filter(&s->rest.filters[count++], &s->chain, err))
            return false;
        late = s->chain.last && s->chain.last->late_header;
    }
    if (!s->filter_count && !connect_gate(s, count, err))
        return false;
    s->gate.patient = late;
    return s->gate.sink.begin(&s->gate.sink, sb_chain_header(&s->chain), err);
}

static bool finish_line(section *s, sb_error *err) {
    if (!s->line)
        return true;
    if (!sb_line_finish(s->line, err))
        return false;
    sb_report_line(s->line);
    return true;
}

// Unlike *s->done, this is about the section's own stages. When one before them has had enough,
// what it has passed on must still come through.
static bool has_had_enough(const section *s) {
    for (const sb_stage *stage = s->chain.first; stage; stage = stage->next)
        if (stage->done)
            return true;
    return false;
}

static bool begin_section(sb_sink *sink, const sb_header *header, sb_error *err) {
    section *s = (section *)sink;
    return has_had_enough(s) || (finish_line(s, err) && build_section(s, header, err) &&
                                 (s->line = sb_line_open(&s->pool, (sb_span){s->chain.first, NULL},
                                                         &s->gate.sink, s->done, err)));
}

static bool write_section(sb_sink *sink, const sb_block *block, sb_error *err) {
    section *s = (section *)sink;
    sb_sink *inlet = sb_line_inlet(s->line);
    return has_had_enough(s) || inlet->write(inlet, block, err);
}

static bool flush_section(sb_sink *sink, sb_error *err) {
    sb_sink *gate = &((section *)sink)->gate.sink;
    return gate->flush(gate, err);
}

static bool end_section(sb_sink *sink, bool complete, sb_error *err) {
    section *s = (section *)sink;
    return finish_line(s, err) && s->gate.sink.end(&s->gate.sink, complete, err);
}

static void release_section(void *object) {
    sb_pool_free(&((section *)object)->pool);
}

static section *open_section(sb_pipeline rest, atomic_bool *done, sb_pool *pool, sb_error *err) {
    section *s = sb_alloc(pool, 1, sizeof *s, err);
    atomic_bool *own = s ? sb_alloc(pool, 1, sizeof *own, err) : NULL;
    if (!own)
        return NULL;
    *s = (section){.sink = {begin_section, write_section, flush_section, end_section},
                   .rest = rest,
                   .done = done ? done : own,
                   .lasting = pool};
    return sb_defer(pool, release_section, s, err) ? s : NULL;
}

static bool run_segment(section *s, sb_event *event, sb_error *source_err, sb_error *err) {
    const sb_pipeline *p = &s->rest;
    if (!build_section(s, &p->source->header, err))
        return false;
    sb_crew *crew = sb_crew_open(&s->chain, p->threads, &s->gate.sink, s->done, err);
    if (!crew)
        return false;
    bool ok =
        p->part.count > 1
            ? sb_run_part(crew, &s->chain, p->source, p->part, &s->gate, s->done, err)
            : sb_crew_run(crew, p->source, event, source_err, err) && sb_crew_finish(crew, err);
    if (p->part.count > 1)
        *event = SB_GOT_END;
    for (const sb_stage *stage = s->chain.first; ok && stage; stage = stage->next) {
        uint64_t totals[SB_OVERFLOW_POINTS] = {0};
        sb_crew_collect(crew, stage, totals);
        sb_report_overflows(stage, totals);
    }
    return ok;
}

static bool run_segments(section *s, sb_error *err) {
    sb_source *source = s->rest.source;
    sb_error source_err = {0};
    sb_parcel unused = {0};
    sb_event event = source->read(source, &unused, &source_err);
    sb_parcel_free(&unused);
    bool ok = true;
    while (ok && event == SB_GOT_HEADER)
        ok = run_segment(s, &event, &source_err, err);
    if (ok && event == SB_GOT_ERROR) {
        *err = source_err;
        ok = false;
    }
    if (!ok)
        blame(s->rest.filters[0].log, err);
    // After a failure, the first error is the one to tell.
    return (!s->filter_count || s->gate.sink.end(&s->gate.sink, ok, ok ? err : &source_err)) && ok;
}

bool sb_run(const sb_pipeline *pipeline, sb_error *err) {
    sb_pool pool = {0};
    sb_cpu_flush_denormals();
    section *first = open_section(*pipeline, NULL, &pool, err);
    bool ok = first && run_segments(first, err);
    sb_pool_free(&pool);
    return ok;
}
