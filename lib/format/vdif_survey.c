#include "format/vdif_survey.h"

#include <inttypes.h>

enum { CLOCK_TOLERANCE_SECONDS = 60, MARK_5B_EDV = 0xAB };

typedef struct {
    bool wanted;
    int64_t valid;
    int64_t earliest, latest; // seconds of its valid frames
    bool has_invalid;
    int64_t invalid_second; // on the last of them
} thread_record;

typedef struct {
    sb_feed *feed;
    sb_vdif_survey *survey;
    sb_ratio rate;
    size_t frames, window; // seen from the first valid one on, and wanted
    thread_record threads[SB_VDIF_THREADS];
    sb_vdif_meter meter;
} surveyor;

void sb_vdif_meter_add(sb_vdif_meter *meter, const sb_vdif_header *header) {
    struct sb_vdif_thread_clock *clock = &meter->threads[header->thread];
    int64_t second = sb_vdif_second(header);
    bool same_second = clock->heard && second == clock->second;
    if (header->invalid && !(same_second ? header->frame == clock->frames
                                         : second == clock->second + 1 && header->frame == 0))
        return;
    if (clock->heard && second == clock->second + 1 && clock->frames == meter->frames) {
        if (!meter->witnesses || clock->second != meter->witness)
            meter->witnesses = SB_MIN(meter->witnesses + 1, 2);
        meter->witness = clock->second;
        meter->clean_break |= header->frame == 0;
    }
    if (header->frame >= meter->frames) {
        meter->frames = header->frame + 1;
        meter->witnesses = 0;
        meter->clean_break = false;
    }
    *clock = (struct sb_vdif_thread_clock){
        true, second, SB_MAX(same_second ? clock->frames : 0, header->frame + 1)};
}

// Real frame rates are products of 2, 3 and 5, and a count that falls a little short seldom is.
static bool is_round(uint32_t number) {
    for (uint32_t factor = 2; factor <= 5; factor++)
        while (number % factor == 0)
            number /= factor;
    return number == 1;
}

uint32_t sb_vdif_measured_frames(const sb_vdif_meter *meter) {
    bool sure = meter->witnesses == 2 || (meter->clean_break && is_round(meter->frames));
    return sure ? meter->frames : 0;
}

// 0 unless the rate makes a legal number of whole frames.
static uint32_t frames_at(const sb_vdif_header *model, sb_ratio rate) {
    sb_ratio frames = sb_scale(rate, 1, sb_vdif_steps(model));
    return sb_is_whole(frames) && frames.num <= SB_VDIF_FRAMES ? (uint32_t)frames.num : 0;
}

static uint32_t stated_frames(const sb_vdif_header *model) {
    return frames_at(model, sb_whole(sb_vdif_stated_rate(model)));
}

static bool take_model(surveyor *self, const sb_vdif_header *header, sb_error *err) {
    if (!sb_vdif_steps(header))
        return sb_fail(err, "%s has %s, which hold no whole number of samples; see --list",
                       self->feed->name, sb_vdif_shape_text(header).text);
    if (header->edv == MARK_5B_EDV)
        return sb_fail(err, "%s holds Mark 5B data (EDV 0xAB); convert it to plain VDIF first",
                       self->feed->name);
    self->survey->model = *header;
    self->window = sb_feed_window(self->feed, header->frame_bytes);
    return true;
}

static bool record_frame(surveyor *self, const sb_vdif_header *header, sb_error *err) {
    const sb_vdif_header *model = &self->survey->model;
    thread_record *thread = &self->threads[header->thread];
    int64_t second = sb_vdif_second(header);
    if (!thread->wanted)
        return true;
    if (!self->window && !header->invalid && !take_model(self, header, err))
        return false;
    sb_vdif_meter_add(&self->meter, header);
    self->frames += self->window != 0;
    if (self->frames > self->window)
        return true;
    if (header->invalid) {
        thread->has_invalid = true;
        thread->invalid_second = second;
    } else if (sb_vdif_same_shape(model, header)) {
        thread->earliest = thread->valid ? SB_MIN(thread->earliest, second) : second;
        thread->latest = SB_MAX(thread->latest, second);
        thread->valid++;
    } else if (header->thread != model->thread && !thread->valid) {
        return sb_fail(err,
                       "thread %" PRIu32 " has %s, but thread %" PRIu32 " has %s; choose threads "
                       "of one kind with --select (see --list)",
                       model->thread, sb_vdif_shape_text(model).text, header->thread,
                       sb_vdif_shape_text(header).text);
    }
    return true;
}

static bool has_seen_enough(const surveyor *self) {
    if (!self->window)
        return false;
    bool told = sb_has_value(self->rate) || stated_frames(&self->survey->model);
    if (self->frames >= self->window && (told || self->meter.witnesses == 2))
        return true;
    // Live input need only have come round to one of its threads again.
    return sb_feed_is_overdue(self->feed) && (told || sb_vdif_measured_frames(&self->meter)) &&
           self->threads[self->survey->model.thread].valid > 1;
}

static bool look_ahead(surveyor *self, sb_error *err) {
    sb_feed_preview(self->feed);
    while (!has_seen_enough(self) && !sb_feed_is_full(self->feed)) {
        sb_packet packet;
        sb_finding found = sb_feed_next(self->feed, SB_LIVE_MILLISECONDS, &packet, err);
        if (found == SB_FOUND_END)
            break;
        if (found == SB_FOUND_ERROR)
            return false;
        if (found == SB_FOUND_NOTHING_YET)
            continue;
        sb_vdif_header header = sb_vdif_parse(packet.bytes);
        if (!record_frame(self, &header, err))
            return false;
    }
    if (!self->window)
        return sb_fail(err, "%s has no valid frame%s; --list shows what it has", self->feed->name,
                       self->survey->thread_count ? " in the threads of --select" : "");
    return sb_feed_rewind(self->feed, err);
}

// A thread of only invalid frames counts if their time shows that their headers are not junk.
static void list_threads(surveyor *self) {
    sb_vdif_survey *survey = self->survey;
    const thread_record *first = &self->threads[survey->model.thread];
    for (uint32_t id = 0; id < SB_VDIF_THREADS; id++) {
        const thread_record *thread = &self->threads[id];
        if (thread->valid ||
            (thread->has_invalid && thread->invalid_second >= first->earliest - 1 &&
             thread->invalid_second <= first->latest + 1))
            survey->threads[survey->thread_count++] = id;
    }
}

static bool check_clocks(const surveyor *self, sb_error *err) {
    uint32_t first_id = self->survey->model.thread;
    const thread_record *first = &self->threads[first_id];
    for (uint32_t id = 0; id < SB_VDIF_THREADS; id++) {
        const thread_record *thread = &self->threads[id];
        int64_t apart = SB_MAX(thread->earliest - first->latest, first->earliest - thread->latest);
        if (thread->valid && apart > CLOCK_TOLERANCE_SECONDS)
            return sb_fail(
                err,
                "the clocks of threads %" PRIu32 " and %" PRIu32 " are %.4g days apart (%s and "
                "%s); choose threads that agree with --select (see --list)",
                first_id, id, (double)apart / 86400, sb_vdif_second_text(first->earliest).text,
                sb_vdif_second_text(thread->earliest).text);
    }
    return true;
}

static bool settle_rate(const surveyor *self, sb_error *err) {
    sb_vdif_survey *survey = self->survey;
    const sb_vdif_header *model = &survey->model;
    size_t steps = sb_vdif_steps(model);
    if (sb_has_value(self->rate)) {
        survey->frames_per_second = frames_at(model, self->rate);
        survey->rate_origin = "--rate";
        return survey->frames_per_second ||
               sb_refuse(err,
                         "--rate %s does not make a whole number of frames a second, from 1 to "
                         "2^24; give a multiple of %zu, the samples in a frame",
                         sb_exact(self->rate).text, steps);
    }
    uint32_t stated = stated_frames(model), measured = sb_vdif_measured_frames(&self->meter);
    // Some writers put the sample rate where the bandwidth belongs.
    bool overruled = stated && (measured > stated || (2 * measured == stated && model->edv == 1 &&
                                                      self->meter.witnesses == 2));
    if (overruled)
        sb_note(self->feed->log,
                "the header implies %" PRIu32 " frames a second, but there are %" PRIu32, stated,
                measured);
    survey->frames_per_second = stated && !overruled ? stated : measured;
    survey->rate_origin = stated && !overruled ? "the header" : "the change of second";
    return survey->frames_per_second ||
           sb_refuse(err,
                     "the sample rate of %s is not in its headers, and no change of second shows "
                     "it for certain; give --rate, which is at least %s",
                     self->feed->name,
                     sb_with_prefix((double)self->meter.frames * (double)steps, "S/s").text);
}

static bool select_threads(surveyor *self, sb_list selection, sb_error *err) {
    for (size_t id = 0; id < SB_VDIF_THREADS; id++)
        self->threads[id].wanted = !selection.count;
    for (size_t i = 0; i < selection.count; i++) {
        uint32_t id = selection.items[i];
        if (id >= SB_VDIF_THREADS || self->threads[id].wanted)
            return sb_refuse(err, "--select: thread %" PRIu32 " is %s", id,
                             id < SB_VDIF_THREADS ? "named twice" : "past the last id, 1023");
        self->threads[id].wanted = true;
        self->survey->threads[self->survey->thread_count++] = id;
    }
    return true;
}

bool sb_vdif_take_survey(sb_feed *feed, sb_list selection, sb_ratio rate, sb_vdif_survey *survey,
                         sb_error *err) {
    surveyor self = {feed, survey, rate};
    *survey = (sb_vdif_survey){0};
    if (!select_threads(&self, selection, err) || !look_ahead(&self, err))
        return false;
    if (!selection.count)
        list_threads(&self);
    return check_clocks(&self, err) && settle_rate(&self, err);
}
