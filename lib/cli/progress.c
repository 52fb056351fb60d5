#include "cli/progress.h"

#include "base/stop.h"

#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

static const double first_wait = 2, later_wait = 0.5; // seconds

typedef struct {
    sb_source source;
    sb_source *inner;
    const char *tool;
    double start, due, steps;
} meter;

static atomic_bool shown;

void sb_clear_progress(void) {
    if (atomic_exchange(&shown, false))
        fputs("\r\033[K", stderr);
}

static void draw(meter *m, double now) {
    const sb_input *input = m->inner->input;
    double share = input && input->size > 0 ? (double)input->position / (double)input->size
                   : m->inner->planned      ? m->steps / (double)m->inner->planned
                                            : 0;
    double elapsed = now - m->start;
    m->due = now + later_wait;
    if (share <= 0 || share >= 1 || tcgetpgrp(STDERR_FILENO) != getpgrp())
        return;
    fprintf(stderr, "\r%s: %.0f%%, %.3g MS/s, about %.0f s to go\033[K\r", m->tool, 100 * share,
            m->steps / elapsed / 1e6, elapsed * (1 - share) / share);
    shown = true;
}

static sb_event read_metered(sb_source *source, sb_parcel *parcel, sb_error *err) {
    meter *m = (meter *)source;
    sb_event event = m->inner->read(m->inner, parcel, err);
    if (event == SB_GOT_HEADER)
        source->header = m->inner->header;
    if (event != SB_GOT_BLOCK) {
        sb_clear_progress();
        return event;
    }
    m->steps += (double)parcel->count;
    double now = sb_now();
    if (now >= m->due)
        draw(m, now);
    return event;
}

sb_source *sb_show_progress(sb_source *source, const sb_log *log, sb_pool *pool, sb_error *err) {
    if (log->quiet || source->is_live || !isatty(STDERR_FILENO))
        return source;
    meter *m = sb_alloc(pool, 1, sizeof *m, err);
    if (!m)
        return NULL;
    double now = sb_now();
    *m = (meter){
        {.read = read_metered, .input = source->input}, source, log->tool, now, now + first_wait};
    return &m->source;
}
