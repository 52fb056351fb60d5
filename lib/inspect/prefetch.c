#include "inspect/prefetch.h"

#include "base/stop.h"
#include "stream/reader.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <time.h>

enum {
    FIRST_ALLOWANCE = 1 << 19, // bytes; each spell of waiting doubles it
    SPELL_MILLISECONDS = 25,
    SPELLS_BEFORE_NOTE = 200,
};

typedef struct delivery {
    struct delivery *next;
    sb_event event;
    sb_parcel parcel;
    sb_header header;
    sb_pool pool; // of the header
} delivery;

typedef struct crew crew;

typedef struct {
    sb_source source;
    crew *crew;
    const char *path;
    sb_pool pool;   // the thread's own
    sb_error error; // read only after it has stopped
    sb_pool header_pool;
    // Under the lock.
    delivery *oldest, *newest, *spare;
    size_t held, allowance; // bytes
    bool is_pipe, stopped;
} fetcher;

// A thread may be stuck on a silent pipe when its stream is given up, so nobody waits for it.
// Instead the crew owns all that the threads touch, and the last of its users frees it.
struct crew {
    pthread_mutex_t lock;
    pthread_cond_t delivered, taken;
    const sb_log *log;
    fetcher *fetchers;
    size_t count, users;
    bool closing;
    sb_pool pool;
};

static size_t bytes_of(const delivery *item) {
    const sb_parcel *parcel = &item->parcel;
    if (item->event == SB_GOT_HEADER)
        return FIRST_ALLOWANCE;
    return sizeof *item + parcel->samples.capacity + parcel->marks.capacity +
           parcel->flags.capacity * sizeof(sb_flag);
}

static void free_delivery(void *object) {
    delivery *item = object;
    sb_parcel_free(&item->parcel);
    sb_pool_free(&item->pool);
}

// NULL when nothing more is wanted, or on an error.
static delivery *wait_for_room(fetcher *self, const sb_input *input) {
    crew *all = self->crew;
    pthread_mutex_lock(&all->lock);
    self->is_pipe = input->size < 0;
    while (self->held >= self->allowance && !all->closing)
        pthread_cond_wait(&all->taken, &all->lock);
    bool closing = all->closing;
    delivery *item = self->spare;
    self->spare = item ? item->next : NULL;
    pthread_mutex_unlock(&all->lock);
    if (closing || item)
        return closing ? NULL : item;
    item = sb_alloc(&self->pool, 1, sizeof *item, &self->error);
    return item && sb_defer(&self->pool, free_delivery, item, &self->error) ? item : NULL;
}

// No delivery says that the thread has stopped.
static void deliver(fetcher *self, delivery *item) {
    pthread_mutex_lock(&self->crew->lock);
    if (item) {
        item->next = NULL;
        *(self->oldest ? &self->newest->next : &self->oldest) = item;
        self->newest = item;
        self->held += bytes_of(item);
    }
    self->stopped = !item;
    pthread_mutex_unlock(&self->crew->lock);
    pthread_cond_signal(&self->crew->delivered);
}

static void leave(crew *all) {
    pthread_mutex_lock(&all->lock);
    bool is_last = !--all->users;
    pthread_mutex_unlock(&all->lock);
    if (!is_last)
        return;
    for (size_t i = 0; i < all->count; i++) {
        sb_pool_free(&all->fetchers[i].pool);
        sb_pool_free(&all->fetchers[i].header_pool);
    }
    sb_pool pool = all->pool;
    sb_pool_free(&pool);
}

static void *fetch(void *argument) {
    fetcher *self = argument;
    sb_error *err = &self->error;
    sb_input *input = sb_input_open(&self->pool, self->path, err);
    sb_source *reader = input ? sb_reader_open(&self->pool, input, false, NULL, err) : NULL;
    for (delivery *item; reader && (item = wait_for_room(self, input));) {
        sb_event event = item->event = reader->read(reader, &item->parcel, err);
        if (event == SB_GOT_ERROR ||
            (event == SB_GOT_HEADER &&
             !sb_header_clone(&item->header, &reader->header, &item->pool, err)))
            break;
        deliver(self, item);
        if (event == SB_GOT_END)
            break;
    }
    deliver(self, NULL);
    leave(self->crew);
    return NULL;
}

// Lets the other pipes be drained further. Returns one that has reached the limit, if any has.
static const fetcher *relieve_others(const fetcher *awaited) {
    crew *all = awaited->crew;
    const fetcher *stuck = NULL;
    for (size_t i = 0; i < all->count; i++) {
        fetcher *other = &all->fetchers[i];
        if (other == awaited || !other->is_pipe || other->held < other->allowance)
            continue;
        if (2 * other->allowance <= SB_PREFETCH_BYTES / (all->count - 1))
            other->allowance *= 2;
        else
            stuck = other;
    }
    pthread_cond_broadcast(&all->taken);
    return stuck;
}

// Call it with the lock held. False if the spell ran out.
static bool wait_a_spell(crew *all) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += SPELL_MILLISECONDS * 1000000L;
    until.tv_sec += until.tv_nsec / 1000000000L;
    until.tv_nsec %= 1000000000L;
    return pthread_cond_timedwait(&all->delivered, &all->lock, &until) != ETIMEDOUT;
}

static delivery *wait_for_delivery(fetcher *self, sb_error *err) {
    for (int spells = 0; !self->oldest;) {
        if (self->stopped) {
            *err = self->error;
            return NULL;
        }
        if (wait_a_spell(self->crew))
            continue;
        if (sb_stop_overdue()) {
            sb_set_error(err, SB_BAD_DATA, "interrupted while waiting for %s", self->path);
            return NULL;
        }
        const fetcher *stuck = relieve_others(self);
        if (stuck && ++spells == SPELLS_BEFORE_NOTE)
            sb_note(self->crew->log,
                    "still waiting for %s, with %zu MiB of %s read ahead; if one tee feeds both, "
                    "save one of them to a file first",
                    self->path, stuck->held >> 20, stuck->path);
    }
    return self->oldest;
}

static sb_event read_event(sb_source *source, sb_parcel *parcel, sb_error *err) {
    fetcher *self = (fetcher *)source;
    pthread_mutex_lock(&self->crew->lock);
    delivery *item = wait_for_delivery(self, err);
    sb_event event = item ? item->event : SB_GOT_ERROR;
    if (item) {
        self->held -= bytes_of(item);
        self->oldest = item->next;
        item->next = self->spare;
        self->spare = item;
    }
    if (event == SB_GOT_BLOCK) {
        sb_parcel used = *parcel;
        *parcel = item->parcel;
        item->parcel = used;
    } else if (event == SB_GOT_HEADER) {
        sb_pool_free(&self->header_pool);
        self->header_pool = item->pool;
        item->pool = (sb_pool){0};
        source->header = item->header;
    }
    pthread_mutex_unlock(&self->crew->lock);
    pthread_cond_broadcast(&self->crew->taken);
    return event;
}

static void dismiss(void *object) {
    crew *all = object;
    pthread_mutex_lock(&all->lock);
    all->closing = true;
    pthread_mutex_unlock(&all->lock);
    pthread_cond_broadcast(&all->taken);
    leave(all);
}

static crew *make_crew(size_t count, const sb_log *log, sb_error *err) {
    sb_pool pool = {0};
    fetcher *fetchers = sb_alloc(&pool, count, sizeof *fetchers, err);
    crew *all = fetchers ? sb_alloc(&pool, 1, sizeof *all, err) : NULL;
    if (!all) {
        sb_pool_free(&pool);
        return NULL;
    }
    *all = (crew){PTHREAD_MUTEX_INITIALIZER,
                  PTHREAD_COND_INITIALIZER,
                  PTHREAD_COND_INITIALIZER,
                  log,
                  fetchers,
                  count,
                  .users = 1,
                  .pool = pool};
    return all;
}

static bool start(crew *all, fetcher *self, const char *path, sb_error *err) {
    *self = (fetcher){{read_event}, all, .allowance = FIRST_ALLOWANCE};
    self->path = sb_print(&self->pool, err, "%s", path);
    if (!self->path)
        return false;
    pthread_t thread;
    pthread_mutex_lock(&all->lock);
    int failure = pthread_create(&thread, NULL, fetch, self);
    all->users += !failure;
    pthread_mutex_unlock(&all->lock);
    if (failure)
        return sb_fail(err, "cannot start a thread to read %s: %s", path, strerror(failure));
    pthread_detach(thread);
    return true;
}

static bool check_paths(char *const *paths, size_t count, sb_error *err) {
    size_t dashes = 0;
    for (size_t i = 0; i < count; i++)
        dashes += !strcmp(paths[i], "-");
    return dashes <= 1 ||
           sb_refuse(err,
                     "'-' is given %zu times, but standard input is one stream; give the "
                     "others as files, or as <(COMMAND)",
                     dashes);
}

sb_source **sb_prefetch_streams(sb_pool *pool, char *const *paths, size_t count, const sb_log *log,
                                sb_error *err) {
    if (!check_paths(paths, count, err))
        return NULL;
    sb_source **sources = sb_alloc(pool, count, sizeof(sb_source *), err);
    crew *all = sources ? make_crew(count, log, err) : NULL;
    if (!all || !sb_defer(pool, dismiss, all, err))
        return NULL;
    for (size_t i = 0; i < count; i++) {
        sources[i] = &all->fetchers[i].source;
        if (!start(all, &all->fetchers[i], paths[i], err))
            return NULL;
    }
    return sources;
}
