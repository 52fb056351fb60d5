#include "stage/blank.h"

#include "base/limits.h"
#include "base/stop.h"

#include <math.h>
#include <time.h>

static const double longest_wait = 0.02; // seconds, for a block to fill or a stop to be seen

typedef struct {
    sb_source source;
    sb_blank_options options;
    int64_t block_steps;
    bool has_begun, has_block;
    int64_t next;       // the end of the last block
    double start_clock; // when the first step was due
} blank;

static void wait_for(const blank *self, int64_t index) {
    double steps = (double)((sb_wide)index - self->options.indices.first);
    double due = self->start_clock + steps / sb_to_double(self->source.header.rate);
    for (double left; !sb_stop_requested() && (left = due - sb_now()) > 0;)
        nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * fmin(left, longest_wait))}, NULL);
}

// Empty where the stream starts or ends in a gap.
static sb_stretch next_steps(const blank *self) {
    int64_t first = self->next, end = self->options.indices.end;
    sb_stretch gap = sb_stretch_from(self->options.gaps, first);
    if (gap.first <= first && self->has_block) {
        first = SB_MIN(gap.end, end);
        gap = sb_stretch_from(self->options.gaps, first);
    }
    int64_t aligned = first - sb_mod(first, self->block_steps) + self->block_steps;
    return (sb_stretch){first, SB_MAX(first, SB_MIN(SB_MIN(aligned, end), gap.first))};
}

static sb_event read_blank(sb_source *source, sb_parcel *parcel, sb_error *err) {
    blank *self = (blank *)source;
    if (!self->has_begun) {
        self->has_begun = true;
        return SB_GOT_HEADER;
    }
    if (self->next >= self->options.indices.end)
        return SB_GOT_END;
    if (!self->has_block)
        self->start_clock = sb_now();
    sb_stretch steps = next_steps(self);
    if (self->options.realtime)
        wait_for(self, steps.end);
    if (sb_stop_requested()) {
        if (source->is_endless)
            return SB_GOT_END;
        sb_set_error(err, SB_BAD_DATA, "interrupted at index %lld", (long long)steps.first);
        return SB_GOT_ERROR;
    }
    self->next = steps.end;
    self->has_block = true;
    size_t count = (size_t)(steps.end - steps.first);
    return sb_parcel_start(parcel, &source->header, steps.first, count, err) ? SB_GOT_BLOCK
                                                                             : SB_GOT_ERROR;
}

static bool extent(sb_source *source, int64_t *first, int64_t *end, sb_error *err) {
    const sb_blank_options *options = &((blank *)source)->options;
    if (options->is_endless)
        return sb_refuse(err, "an endless stream has no parts; give --samples or --duration");
    if (options->realtime)
        return sb_refuse(err, "a paced stream has no parts; leave out --realtime");
    *first = options->indices.first;
    *end = options->indices.end;
    return true;
}

static bool seek(sb_source *source, int64_t index, sb_error *err) {
    (void)err;
    blank *self = (blank *)source;
    self->next = SB_MAX(index, self->options.indices.first);
    self->has_block = false;
    return true;
}

static int64_t steps_present(const sb_blank_options *options) {
    sb_stretch all = options->indices;
    int64_t steps = all.end - all.first;
    for (size_t n = 0; n < options->gaps.count; n++) {
        sb_stretch gap = options->gaps.items[n];
        if (gap.end > all.first && gap.first < all.end)
            steps -= SB_MIN(gap.end, all.end) - SB_MAX(gap.first, all.first);
    }
    return steps;
}

sb_source *sb_blank_open(sb_pool *pool, const sb_header *header, const sb_blank_options *options,
                         sb_error *err) {
    blank *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self)
        return NULL;
    self->source = (sb_source){
        .read = read_blank,
        .header = *header,
        .planned = options->is_endless ? 0 : steps_present(options),
        .is_live = options->realtime,
        .is_endless = options->is_endless,
        .extent = extent,
        .seek = seek,
    };
    self->source.header.is_private = true;
    self->options = *options;
    if (options->is_endless)
        self->options.indices.end = SB_MAX_INDEX;
    self->next = options->indices.first;
    self->block_steps = (int64_t)sb_usual_steps(header);
    if (options->realtime) {
        double soon = fmax(1, longest_wait * sb_to_double(header->rate));
        self->block_steps = (int64_t)fmin((double)self->block_steps, soon);
    }
    return &self->source;
}
