#include "format/vdif_survey.h"

#include "format/vdif_meter.h"

#include <inttypes.h>
#include <stdlib.h>

enum { CLOCK_TOLERANCE_SECONDS = 60, MARK_5B_EDV = 0xAB };
enum { PROBES = 32, LEAST_PROBE_FRAMES = 4 };
enum { WELL_HEARD = 8 }; // frames of a thread, beside which one frame of another is odd

typedef struct {
    bool wanted;
    int64_t valid;
    int64_t earliest, latest; // seconds of its valid frames
    sb_vdif_stamp last;       // of them
    bool fills_hole;          // its first frame has just the time that another thread lacks
    int64_t probed;           // valid frames further on in the file
    bool has_invalid;
    int64_t invalid_second; // on the last of them
} thread_record;

typedef struct {
    sb_feed *feed;
    sb_vdif_survey *survey;
    sb_ratio rate;
    size_t frames, window; // seen from the first valid one on, and wanted
    thread_record threads[SB_VDIF_THREADS];
    thread_record *newest; // the last thread to appear
    int64_t valid;         // frames of all threads
    int64_t doubters;      // those of them that are far earlier than the first
    sb_vdif_meter meter;
} surveyor;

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

// The model sets the epoch, so it gives way if the next two frames show that its time is damaged.
static void check_model(surveyor *self, const sb_vdif_header *header) {
    sb_vdif_header *model = &self->survey->model;
    self->doubters += sb_vdif_second(model) - sb_vdif_second(header) > CLOCK_TOLERANCE_SECONDS;
    if (++self->valid == 3 && self->doubters == 2) {
        model->epoch = header->epoch;
        model->seconds = header->seconds;
    }
}

static void record_valid(surveyor *self, thread_record *thread, const sb_vdif_header *header) {
    sb_vdif_stamp stamp = sb_vdif_stamp_of(header);
    if (!thread->valid)
        self->newest = thread;
    else if (sb_vdif_is_after(stamp, thread->last, 2) &&
             sb_vdif_is_after(stamp, self->newest->last, 1))
        self->newest->fills_hole = true;
    thread->earliest = thread->valid ? SB_MIN(thread->earliest, stamp.second) : stamp.second;
    thread->latest = SB_MAX(thread->latest, stamp.second);
    thread->last = stamp;
    thread->valid++;
    check_model(self, header);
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
        record_valid(self, thread, header);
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
    sb_vdif_meter_end(&self->meter);
    return self->window ||
           sb_fail(err, "%s has no valid frame%s; --list shows what it has", self->feed->name,
                   self->survey->thread_count ? " in the threads of --select" : "");
}

// A new thread counts only if its clock agrees with the `second` last seen on a known one.
static bool probe(surveyor *self, size_t frames, int64_t *second, sb_error *err) {
    for (size_t i = 0; i < frames; i++) {
        sb_packet packet;
        sb_finding found = sb_feed_next(self->feed, 0, &packet, err);
        if (found != SB_FOUND_PACKET)
            return found != SB_FOUND_ERROR;
        sb_vdif_header header = sb_vdif_parse(packet.bytes);
        thread_record *thread = &self->threads[header.thread];
        if (header.invalid || !sb_vdif_same_shape(&self->survey->model, &header))
            continue;
        if (thread->valid)
            *second = sb_vdif_second(&header);
        thread->probed += llabs(sb_vdif_second(&header) - *second) <= CLOCK_TOLERANCE_SECONDS;
    }
    return true;
}

// Looks for threads that start late, at even steps through a file and up to its end.
static bool probe_file(surveyor *self, sb_error *err) {
    const sb_input *input = self->feed->input;
    const sb_vdif_header *model = &self->survey->model;
    size_t frames = SB_MAX(self->window / PROBES, LEAST_PROBE_FRAMES);
    int64_t second = self->threads[model->thread].last.second;
    for (int i = 1; i <= PROBES; i++) {
        int64_t position = input->size - input->size / PROBES * (PROBES - i) -
                           (int64_t)(frames * model->frame_bytes);
        if ((position > input->position && !sb_feed_seek(self->feed, position, err)) ||
            !probe(self, frames, &second, err))
            return false;
    }
    return true;
}

// One frame in another thread's hole has a damaged id. A thread of only invalid frames counts if
// their time shows that their headers are not junk.
static bool is_input(const thread_record *thread, const thread_record *first) {
    if (thread->valid + thread->probed > 1)
        return true;
    if (thread->valid)
        return !thread->fills_hole || first->valid < WELL_HEARD;
    return thread->has_invalid && thread->invalid_second >= first->earliest - 1 &&
           thread->invalid_second <= first->latest + 1;
}

static bool list_threads(surveyor *self, sb_error *err) {
    sb_vdif_survey *survey = self->survey;
    if (sb_feed_is_seekable(self->feed) && !probe_file(self, err))
        return false;
    for (uint32_t id = 0; id < SB_VDIF_THREADS; id++)
        if (is_input(&self->threads[id], &self->threads[survey->model.thread]))
            survey->threads[survey->thread_count++] = id;
    return true;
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
    bool overruled =
        stated && (measured > stated || (2 * measured == stated && model->edv == 1 &&
                                         !model->is_complex && self->meter.witnesses == 2));
    if (overruled)
        sb_note(self->feed->log,
                "the header implies %" PRIu32 " frames a second, but there are %" PRIu32, stated,
                measured);
    survey->frames_per_second = stated && !overruled ? stated : measured;
    survey->rate_origin = stated && !overruled ? "the header" : "the change of second";
    if (!stated && measured && self->meter.witnesses < 2)
        sb_note(self->feed->log,
                "one change of second shows a rate of %s; if that second's last frames were lost, "
                "give the true one with --rate",
                sb_with_prefix((double)measured * (double)steps, "S/s").text);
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
    return (selection.count || list_threads(&self, err)) && sb_feed_rewind(feed, err) &&
           check_clocks(&self, err) && settle_rate(&self, err);
}
