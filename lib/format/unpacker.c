#include "format/unpacker.h"

#include "base/stop.h"
#include "base/utc.h"
#include "format/assembly.h"
#include "format/packing.h"
#include "stream/band.h"
#include "stream/values.h"

enum { TILE_BYTES = 16 << 10 }; // threads are interleaved inside the first-level cache

typedef struct {
    sb_source source;
    sb_assembly assembly;
    sb_assembly_event waiting; // an event that ended a block and is yet to be acted on
    sb_error trouble;          // its message, if it is an error
    bool has_header, is_described, has_sought, owes_block;
    int64_t resume;    // the index that a seek asked for
    size_t steps_done; // of the present set
    sb_buffer rows;
    sb_pool segment;
} unpacking;

static size_t whole_granules(const sb_unpacker *format, size_t steps) {
    return SB_MAX(steps / format->granule, 1) * format->granule;
}

static const uint8_t *first_frame(const unpacking *self) {
    return self->assembly.reorder.set[0].bytes;
}

static int64_t next_index(const unpacking *self) {
    return self->assembly.reorder.next * (int64_t)self->assembly.format->steps +
           (int64_t)self->steps_done;
}

static bool needs_description(const unpacking *self) {
    const sb_unpacker *format = self->assembly.format;
    return format->describe && first_frame(self) &&
           (!self->is_described || format->differs(format, first_frame(self)));
}

static bool start_segment(unpacking *self, sb_error *err) {
    sb_unpacker *format = self->assembly.format;
    if (format->describe && !self->is_described && !first_frame(self))
        return sb_fail(err, "%s has none of the frames that were asked for",
                       self->assembly.feed->name);
    if (needs_description(self)) {
        sb_pool_free(&self->segment);
        if (!format->describe(format, first_frame(self), self->assembly.reorder.next,
                              &self->segment, err))
            return false;
        self->is_described = true;
    }
    self->source.header = format->header;
    self->has_header = true;
    sb_ratio start = sb_time_at(&format->header, sb_whole(next_index(self)));
    sb_explain(self->assembly.feed->log, "the first frame starts at %s",
               sb_utc_text(sb_add(sb_whole(format->header.epoch), start)).text);
    return sb_header_check(&format->header, err);
}

// Decodes the next steps of every thread.
static bool decode_tile(unpacking *self, size_t count, void *steps, sb_error *err) {
    const sb_unpacker *format = self->assembly.format;
    const sb_header *header = &format->header;
    size_t threads = format->threads, unit = sb_step_bytes(header) / threads;
    if (threads > 1 && !sb_buffer_reserve(&self->rows, count, threads * unit, err))
        return false;
    for (size_t thread = 0; thread < threads; thread++) {
        const sb_held_frame *frame = &self->assembly.reorder.set[thread];
        void *row = threads > 1 ? (char *)self->rows.data + thread * count * unit : steps;
        if (sb_frame_is_good(frame))
            format->decode(format, frame->bytes, self->steps_done, count, row);
        else
            sb_store_zeros(header, count * sb_step_numbers(header) / threads, row);
    }
    if (threads > 1)
        sb_interleave(self->rows.data, threads, count, unit, steps);
    return true;
}

static void flag_missing(const unpacking *self, size_t count, sb_flags *flags) {
    const sb_unpacker *format = self->assembly.format;
    int64_t first = next_index(self);
    sb_flag flag = sb_flag_steps(&format->header, first, first + (int64_t)count, SB_FLAG_LOST);
    flag.inputs /= (uint32_t)format->threads;
    for (size_t thread = 0; thread < format->threads; thread++, flag.input += flag.inputs)
        if (!sb_frame_is_good(&self->assembly.reorder.set[thread]))
            sb_flags_add(flags, flag);
}

// Adds as much of the present set as there is room for.
static bool add_set(unpacking *self, sb_parcel *parcel, char *samples, size_t room, sb_error *err) {
    sb_unpacker *format = self->assembly.format;
    size_t step_bytes = sb_step_bytes(&format->header);
    size_t count = SB_MIN(room - parcel->count, format->steps - self->steps_done);
    size_t tile = format->threads > 1 ? whole_granules(format, TILE_BYTES / step_bytes) : count;
    flag_missing(self, count, &parcel->flags);
    if (format->annotate && first_frame(self) &&
        !format->annotate(format, first_frame(self), self->assembly.reorder.next, parcel, err))
        return false;
    for (size_t some; count; count -= some) {
        some = SB_MIN(count, tile);
        if (!decode_tile(self, some, samples + parcel->count * step_bytes, err))
            return false;
        parcel->count += some;
        self->steps_done += some;
    }
    if (self->steps_done == format->steps) {
        self->steps_done = 0;
        sb_reorder_advance(&self->assembly.reorder);
    }
    return true;
}

static bool fill_block(unpacking *self, sb_parcel *parcel, sb_error *err) {
    const sb_unpacker *format = self->assembly.format;
    size_t room = whole_granules(format, sb_usual_steps(&format->header));
    char *samples = sb_parcel_start(parcel, &format->header, next_index(self), room, err);
    if (!samples)
        return false;
    double deadline = sb_now() + SB_LIVE_MILLISECONDS / 1000.0;
    parcel->count = 0;
    do {
        if (!add_set(self, parcel, samples, room, err))
            return false;
        if (parcel->count == room || (self->source.is_live && sb_now() > deadline))
            break;
        self->waiting = sb_assembly_next(&self->assembly, false, &self->trouble);
    } while (self->waiting == SB_ASSEMBLY_SET && !needs_description(self) &&
             next_index(self) == parcel->first + (int64_t)parcel->count);
    return sb_flags_tidy(&parcel->flags, err);
}

static sb_assembly_event next_event(unpacking *self, sb_error *err) {
    sb_assembly_event event = self->waiting;
    self->waiting = SB_ASSEMBLY_IDLE;
    if (event == SB_ASSEMBLY_ERROR)
        *err = self->trouble;
    if (event == SB_ASSEMBLY_ERROR || event == SB_ASSEMBLY_RESTART)
        return event;
    return sb_assembly_next(&self->assembly, true, err);
}

static bool step_back(unpacking *self, sb_error *err) {
    if (self->has_sought)
        return sb_assembly_refuse_parts(&self->assembly, err);
    sb_note(self->assembly.feed->log, "time steps back, so a new segment starts");
    return sb_assembly_next(&self->assembly, true, err) != SB_ASSEMBLY_ERROR;
}

static sb_event read_next(sb_source *source, sb_parcel *parcel, sb_error *err) {
    unpacking *self = (unpacking *)source;
    if (self->owes_block) {
        self->owes_block = false;
        return sb_parcel_start(parcel, &source->header, self->resume, 0, err) ? SB_GOT_BLOCK
                                                                              : SB_GOT_ERROR;
    }
    sb_assembly_event event = next_event(self, err);
    if (event == SB_ASSEMBLY_ERROR || (event == SB_ASSEMBLY_RESTART && !step_back(self, err)))
        return SB_GOT_ERROR;
    if (!self->has_header || event == SB_ASSEMBLY_RESTART || needs_description(self))
        return start_segment(self, err) ? SB_GOT_HEADER : SB_GOT_ERROR;
    if (event == SB_ASSEMBLY_END)
        return sb_assembly_finish(&self->assembly, err) ? SB_GOT_END : SB_GOT_ERROR;
    return fill_block(self, parcel, err) ? SB_GOT_BLOCK : SB_GOT_ERROR;
}

static bool find_extent(sb_source *source, int64_t *first, int64_t *end, sb_error *err) {
    unpacking *self = (unpacking *)source;
    if (!sb_feed_is_seekable(self->assembly.feed))
        return sb_refuse(err, "%s cannot be cut into parts; name a regular file",
                         self->assembly.feed->name);
    *first = next_index(self);
    if (!sb_assembly_find_end(&self->assembly, end, err))
        return false;
    *end *= (int64_t)self->assembly.format->steps;
    return *end >= *first || sb_assembly_refuse_parts(&self->assembly, err);
}

static bool seek_to(sb_source *source, int64_t index, sb_error *err) {
    unpacking *self = (unpacking *)source;
    int64_t number = (int64_t)sb_floor_div(index, self->assembly.format->steps);
    if (!sb_assembly_seek(&self->assembly, number, err))
        return false;
    self->waiting = SB_ASSEMBLY_IDLE;
    self->steps_done = 0;
    self->has_sought = true;
    self->resume = index;
    self->owes_block = next_index(self) > index; // it lies in a gap
    return true;
}

static void free_segment(void *pool) {
    sb_pool_free(pool);
}

sb_source *sb_unpacker_open(sb_pool *pool, sb_unpacker *format, sb_feed *feed, sb_error *err) {
    unpacking *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self || !sb_own_buffer(pool, &self->rows, err) ||
        !sb_defer(pool, free_segment, &self->segment, err) ||
        !sb_assembly_init(&self->assembly, format, feed, pool, err))
        return NULL;
    self->waiting = SB_ASSEMBLY_IDLE;
    // A header that depends on the frames before it cannot be found from the middle of a file.
    self->source = (sb_source){.read = read_next,
                               .input = feed->input,
                               .is_live = !sb_feed_is_seekable(feed),
                               .is_endless = feed->receiver != NULL,
                               .extent = format->describe ? NULL : find_extent,
                               .seek = format->describe ? NULL : seek_to};
    return &self->source;
}

bool sb_label_channels(sb_header *header, sb_ratios frequencies, sb_sideband sideband,
                       sb_pool *pool, sb_error *err) {
    if (frequencies.count <= 1) {
        sb_ratio first = frequencies.count ? frequencies.items[0] : sb_whole(0);
        return sb_set_bands(header, sb_usual_band(header, first, sideband), sb_band_width(header),
                            pool, err);
    }
    if (frequencies.count != header->channels)
        return sb_refuse(err, "--freq has %zu values; give one, or one for each of %zu channels",
                         frequencies.count, header->channels);
    sb_band_list bands = {0};
    for (size_t channel = 0; channel < header->channels; channel++)
        sb_bands_add(&bands, sb_usual_band(header, frequencies.items[channel], sideband));
    return sb_bands_finish(&bands, header, pool, err);
}
