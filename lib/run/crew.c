#include "run/crew.h"

#include "kernel/cpu.h"
#include "run/backlog.h"

#include <pthread.h>

enum {
    JOB_PER_WARM_UP = 8, // so little is computed twice
    MAX_JOB_FRAMES = 32,
    MAX_JOB_BLOCKS = 1024,
    MAX_STASH_BYTES = 4 << 20,
};

typedef struct {
    sb_sink outlet; // of `line`: leads on in this worker's turn, and into `stash` before
    sb_crew *crew;
    pthread_t thread;
    sb_line *line;
    sb_backlog job, warm_up, stash;
    int64_t ticket; // the job's number
    bool must_warm;
    int64_t warm_from, job_first;
    sb_error err;
} worker;

struct sb_crew {
    sb_span shared;
    sb_line *before, *after; // the stages on either side of the shared ones
    size_t job_steps, size;
    worker *workers;
    atomic_bool *done, failed;

    pthread_mutex_t reading; // guards this group
    sb_source *source;
    sb_event event;
    sb_error *source_err;
    sb_sink to_job; // of `before`
    sb_parcel parcel;
    worker *reader;     // of the last job
    sb_backlog recent;  // what the next job must warm up on
    int64_t first, end; // of all input to the shared stages so far
    bool has_input;
    int64_t tickets;

    pthread_mutex_t writing;
    pthread_cond_t turned;
    atomic_llong turn;
    sb_error *err;
};

static bool fail(worker *w) {
    sb_crew *crew = w->crew;
    pthread_mutex_lock(&crew->writing);
    if (!atomic_exchange(&crew->failed, true))
        *crew->err = w->err;
    pthread_cond_broadcast(&crew->turned);
    pthread_mutex_unlock(&crew->writing);
    return false;
}

// Waits for the worker's turn, and writes what it has stashed.
static bool take_turn(worker *w, sb_error *err) {
    sb_crew *crew = w->crew;
    if (crew->turn != w->ticket) {
        pthread_mutex_lock(&crew->writing);
        while (crew->turn != w->ticket && !crew->failed)
            pthread_cond_wait(&crew->turned, &crew->writing);
        pthread_mutex_unlock(&crew->writing);
    }
    bool ok = !crew->failed && sb_backlog_replay(&w->stash, sb_line_inlet(crew->after), err);
    sb_backlog_clear(&w->stash);
    return ok;
}

static void pass_turn(sb_crew *crew) {
    pthread_mutex_lock(&crew->writing);
    crew->turn++;
    pthread_cond_broadcast(&crew->turned);
    pthread_mutex_unlock(&crew->writing);
}

// Where the worker's output goes just now; NULL on failure.
static sb_sink *way_out(worker *w, sb_error *err) {
    if (w->crew->turn != w->ticket &&
        w->stash.steps * sb_step_bytes(w->stash.header) < MAX_STASH_BYTES)
        return &w->stash.sink;
    return take_turn(w, err) ? sb_line_inlet(w->crew->after) : NULL;
}

static bool write_out(sb_sink *sink, const sb_block *block, sb_error *err) {
    sb_sink *to = way_out((worker *)sink, err);
    return to && to->write(to, block, err);
}

static bool flush_out(sb_sink *sink, sb_error *err) {
    sb_sink *to = way_out((worker *)sink, err);
    return to && to->flush(to, err);
}

// With one worker, every stage is in its line.
static bool begin_out(sb_sink *sink, const sb_header *header, sb_error *err) {
    sb_sink *to = sb_line_inlet(((worker *)sink)->crew->after);
    return to->begin(to, header, err);
}

static sb_backlog *job_being_read(sb_sink *to_job) {
    return &((sb_crew *)((char *)to_job - offsetof(sb_crew, to_job)))->reader->job;
}

static bool write_job(sb_sink *sink, const sb_block *block, sb_error *err) {
    sb_sink *job = &job_being_read(sink)->sink;
    return job->write(job, block, err);
}

static bool read_block(worker *w) {
    sb_crew *crew = w->crew;
    sb_parcel *parcel = crew->before ? &crew->parcel : sb_backlog_spare(&w->job, &w->err);
    if (!parcel)
        return false;
    crew->event =
        *crew->done ? SB_GOT_END : crew->source->read(crew->source, parcel, crew->source_err);
    if (crew->event != SB_GOT_BLOCK)
        return true;
    sb_block block = sb_parcel_block(parcel);
    sb_sink *inlet = crew->before ? sb_line_inlet(crew->before) : NULL;
    if (!inlet)
        sb_backlog_commit(&w->job);
    return (!inlet || inlet->write(inlet, &block, &w->err)) &&
           w->job.sink.flush(&w->job.sink, &w->err);
}

static bool job_is_enough(const worker *w) {
    const sb_source *source = w->crew->source;
    return w->job.steps >= w->crew->job_steps || w->job.count >= MAX_JOB_BLOCKS ||
           source->is_live || (source->input && !sb_input_ready(source->input, 0));
}

static void start_job(worker *w) {
    sb_crew *crew = w->crew;
    w->must_warm = crew->has_input && crew->reader != w;
    w->ticket = crew->tickets++;
    crew->reader = w;
    sb_backlog_clear(&w->job);
}

// The worker takes over the recent input, and leaves that which the next job needs.
static bool hand_on(worker *w) {
    sb_crew *crew = w->crew;
    if (crew->size == 1)
        return true;
    if (!crew->has_input && w->job.count)
        crew->first = crew->end = sb_backlog_first(&w->job);
    crew->has_input |= w->job.count > 0;
    w->job_first = crew->end;
    w->warm_from = SB_MAX(crew->first, sb_oldest_needed(crew->shared, crew->end));
    if (w->job.count)
        crew->end = sb_backlog_end(&w->job);
    sb_backlog spare = w->warm_up;
    w->warm_up = crew->recent;
    crew->recent = spare;
    sb_backlog_clear(&crew->recent);
    int64_t needed = sb_oldest_needed(crew->shared, crew->end);
    return sb_backlog_add_from(&crew->recent, &w->warm_up, needed, &w->err) &&
           sb_backlog_add_from(&crew->recent, &w->job, needed, &w->err);
}

static bool warm(worker *w) {
    sb_sink *inlet = sb_line_inlet(w->line);
    sb_line_rewind(w->line, w->job_first);
    bool ok = inlet->write(inlet, &(sb_block){.first = w->warm_from}, &w->err) &&
              sb_backlog_replay(&w->warm_up, inlet, &w->err) &&
              inlet->write(inlet, &(sb_block){.first = w->job_first}, &w->err);
    sb_line_resume(w->line);
    return ok;
}

static bool do_job(worker *w, bool finish) {
    bool ok = (!w->must_warm || warm(w)) &&
              sb_backlog_replay(&w->job, sb_line_inlet(w->line), &w->err) &&
              (!finish || sb_line_finish(w->line, &w->err)) && take_turn(w, &w->err);
    if (ok)
        pass_turn(w->crew);
    return ok || fail(w);
}

static bool read_job(worker *w) {
    sb_crew *crew = w->crew;
    pthread_mutex_lock(&crew->reading);
    bool ok = crew->event == SB_GOT_BLOCK && !crew->failed;
    if (ok) {
        start_job(w);
        do
            ok = read_block(w);
        while (ok && crew->event == SB_GOT_BLOCK && !job_is_enough(w));
        ok = (ok && hand_on(w)) || fail(w);
    }
    pthread_mutex_unlock(&crew->reading);
    return ok;
}

static void *work(void *object) {
    sb_cpu_flush_denormals();
    while (read_job(object) && do_job(object, false))
        continue;
    return NULL;
}

bool sb_crew_run(sb_crew *crew, sb_source *source, sb_event *event, sb_error *source_err,
                 sb_error *err) {
    crew->source = source;
    crew->event = SB_GOT_BLOCK;
    crew->source_err = source_err;
    crew->err = err;
    // If the system grants fewer threads, those do the work.
    size_t started = 1;
    while (started < crew->size &&
           !pthread_create(&crew->workers[started].thread, NULL, work, &crew->workers[started]))
        started++;
    work(&crew->workers[0]);
    while (--started)
        pthread_join(crew->workers[started].thread, NULL);
    *event = *crew->done ? SB_GOT_END : crew->event;
    return !crew->failed;
}

bool sb_crew_finish(sb_crew *crew, sb_error *err) {
    worker *w = crew->reader;
    crew->err = err;
    start_job(w);
    return ((!crew->before || sb_line_finish(crew->before, &w->err)) || fail(w)) &&
           do_job(w, true) && sb_line_finish(crew->after, err);
}

void sb_crew_collect(sb_crew *crew, const sb_stage *stage, uint64_t *totals) {
    if (crew->before)
        sb_line_collect(crew->before, stage, totals);
    for (size_t i = 0; i < crew->size; i++)
        sb_line_collect(crew->workers[i].line, stage, totals);
    sb_line_collect(crew->after, stage, totals);
}

// The first run of `compute` stages that filters, or else the first run of them at all.
static sb_span choose_shared(sb_stage *first) {
    sb_span chosen = {NULL, NULL};
    for (sb_stage *stage = first; stage;) {
        sb_span run = {stage, stage};
        bool filters = false;
        for (; run.stop && run.stop->compute; run.stop = run.stop->next)
            filters |= run.stop->geometry.length > 1;
        if (run.first != run.stop && (filters || !chosen.first))
            chosen = run;
        if (filters)
            break;
        stage = run.stop ? run.stop->next : NULL;
    }
    return chosen;
}

// Sets the size of a job, or returns false if sharing out would not pay.
static bool plan_jobs(sb_crew *crew, sb_span shared) {
    if (!shared.first)
        return false;
    size_t usual = sb_usual_steps(&shared.first->in);
    uint64_t reach = (uint64_t)-sb_oldest_needed(shared, -1) - 1;
    if (reach > MAX_JOB_FRAMES / 2 * usual)
        return false;
    crew->job_steps = SB_MAX(usual, SB_MIN(JOB_PER_WARM_UP * reach, MAX_JOB_FRAMES * usual));
    crew->shared = shared;
    return true;
}

static bool open_workers(sb_crew *crew, sb_chain *chain, sb_error *err) {
    sb_pool *pool = chain->pool;
    const sb_header *in = crew->shared.first ? &crew->shared.first->in : &chain->source;
    const sb_header *out = crew->shared.stop ? &crew->shared.stop->in : sb_chain_header(chain);
    if (!(crew->workers = sb_alloc(pool, crew->size, sizeof(worker), err)))
        return false;
    crew->reader = crew->workers;
    for (worker *w = crew->workers; w < crew->workers + crew->size; w++) {
        *w = (worker){.outlet = {begin_out, write_out, flush_out}, .crew = crew};
        if (!(w->line = sb_line_open(pool, crew->shared, &w->outlet, crew->done, err)) ||
            !sb_backlog_init(&w->job, in, pool, err) ||
            !sb_backlog_init(&w->warm_up, in, pool, err) ||
            !sb_backlog_init(&w->stash, out, pool, err))
            return false;
    }
    return sb_backlog_init(&crew->recent, in, pool, err) && sb_own_parcel(pool, &crew->parcel, err);
}

sb_crew *sb_crew_open(sb_chain *chain, size_t threads, sb_sink *next, atomic_bool *done,
                      sb_error *err) {
    sb_crew *crew = sb_alloc(chain->pool, 1, sizeof *crew, err);
    if (!crew)
        return NULL;
    *crew = (sb_crew){.shared = {chain->first, NULL},
                      .size = 1,
                      .done = done,
                      .reading = PTHREAD_MUTEX_INITIALIZER,
                      .to_job = {.write = write_job},
                      .writing = PTHREAD_MUTEX_INITIALIZER,
                      .turned = PTHREAD_COND_INITIALIZER};
    if (threads > 1 && plan_jobs(crew, choose_shared(chain->first)))
        crew->size = threads;
    sb_span before = {chain->first, crew->shared.first}, after = {crew->shared.stop, NULL};
    if (before.first != before.stop &&
        !(crew->before = sb_line_open(chain->pool, before, &crew->to_job, done, err)))
        return NULL;
    crew->after = sb_line_open(chain->pool, after, next, done, err);
    return crew->after && open_workers(crew, chain, err) ? crew : NULL;
}
