#include "format/vdif_source.h"

#include "base/utc.h"
#include "format/unpacker.h"
#include "format/vdif_survey.h"

#include <inttypes.h>

enum { LEFT_OUT = -1, NOT_YET_SEEN = -2 };

typedef struct {
    sb_unpacker format;
    const sb_log *log;
    sb_vdif_survey survey;
    sb_packing packing;
    int64_t first_second;        // of the model, at which the index is 0
    int inputs[SB_VDIF_THREADS]; // by thread id
    bool last_fitted, told_of_shape;
} vdif_reader;

// One impossible frame number is damage, but the next after the last, or two in a row, mean that
// the rate is wrong.
static bool check_frame_number(vdif_reader *self, uint32_t frame, sb_frame_label *label,
                               sb_error *err) {
    uint32_t frames = self->survey.frames_per_second;
    bool last_fitted = self->last_fitted;
    self->last_fitted = frame < frames;
    if (frame < frames)
        return true;
    label->state = SB_FRAME_STRAY;
    return (frame > frames && last_fitted) ||
           sb_fail(err,
                   "there is a frame number %" PRIu32 ", so the rate of %s from %s is too low; "
                   "give the true one with --rate",
                   frame, sb_with_prefix(sb_to_double(self->format.header.rate), "S/s").text,
                   self->survey.rate_origin);
}

// Says so, once, when a valid frame cannot be part of the stream.
static bool belongs(vdif_reader *self, const sb_vdif_header *header, int64_t position) {
    int *input = &self->inputs[header->thread];
    if (*input == NOT_YET_SEEN && !header->invalid) {
        sb_note(self->log,
                "thread %" PRIu32 " first appears at %" PRId64
                ", late or with one stray frame, and "
                "is left out; to keep it, name all the threads with --select",
                header->thread, position);
        *input = LEFT_OUT;
    }
    if (*input < 0)
        return false;
    if (header->invalid || sb_vdif_same_shape(&self->survey.model, header))
        return true;
    if (!self->told_of_shape)
        sb_note(self->log, "at %" PRId64 " there are %s, unlike the first; they are left out",
                position, sb_vdif_shape_text(header).text);
    self->told_of_shape = true;
    return false;
}

static bool identify(sb_unpacker *format, const sb_packet *packet, sb_frame_label *label,
                     sb_error *err) {
    vdif_reader *self = (vdif_reader *)format;
    sb_vdif_header header = sb_vdif_parse(packet->bytes);
    *label = (sb_frame_label){.state = SB_FRAME_UNWANTED};
    if (!belongs(self, &header, packet->position))
        return true;
    label->thread = (size_t)self->inputs[header.thread];
    label->number =
        (sb_vdif_second(&header) - self->first_second) * self->survey.frames_per_second +
        header.frame;
    if (header.invalid) {
        label->state = SB_FRAME_UNTIMED;
        return true;
    }
    label->state = sb_vdif_has_fill(&header, packet->bytes) ? SB_FRAME_INVALID : SB_FRAME_GOOD;
    return check_frame_number(self, header.frame, label, err);
}

static void decode(const sb_unpacker *format, const uint8_t *frame, size_t first, size_t count,
                   void *samples) {
    const vdif_reader *self = (const vdif_reader *)format;
    const uint8_t *payload = frame + sb_vdif_header_bytes(&self->survey.model);
    sb_unpack_steps(&self->packing, payload, first, count, samples);
}

static int64_t find_epoch(const vdif_reader *self, bool ignore_leap_seconds) {
    const sb_vdif_header *model = &self->survey.model;
    int64_t plain = sb_vdif_epoch_start(model->epoch) + model->seconds;
    int64_t counted = sb_vdif_unix_time(self->first_second);
    if (ignore_leap_seconds)
        return plain;
    if (plain != counted)
        sb_note(self->log,
                "leap seconds counted since the reference epoch of %.10s: %" PRId64 "; if the "
                "recorder left them out, give --ignore-leap-seconds",
                sb_utc_text(sb_whole(sb_vdif_epoch_start(model->epoch))).text, plain - counted);
    return counted;
}

static bool make_header(vdif_reader *self, const sb_vdif_reading *options, sb_pool *pool,
                        sb_error *err) {
    const sb_vdif_survey *survey = &self->survey;
    const sb_vdif_header *model = &survey->model;
    sb_header *header = &self->format.header;
    *header = sb_header_make(survey->thread_count, model->channels, model->is_complex,
                             sb_whole((sb_wide)survey->frames_per_second * sb_vdif_steps(model)));
    header->epoch = find_epoch(self, options->ignore_leap_seconds);
    sb_vdif_set_levels(header, model->bits, options->levels);
    return sb_set_key(header, SB_VDIF_STEPS_KEY, sb_format("%zu", self->format.steps).text, pool,
                      err) &&
           sb_label_channels(header, options->frequencies,
                             options->sideband == SB_VDIF_LSB ? SB_LOWER : SB_UPPER, pool, err) &&
           sb_header_check(header, err);
}

static void explain(const vdif_reader *self, const sb_vdif_reading *options) {
    const sb_vdif_survey *survey = &self->survey;
    sb_explain(self->log, "VDIF: %s, %zu samples each, with %s's levels",
               sb_vdif_shape_text(&survey->model).text, self->format.steps,
               sb_vdif_level_names[options->levels]);
    sb_explain(self->log, "%" PRIu32 " frames a second, from %s", survey->frames_per_second,
               survey->rate_origin);
    for (size_t input = 0; input < survey->thread_count; input++)
        sb_explain(self->log, "input %zu is thread %" PRIu32, input, survey->threads[input]);
}

sb_source *sb_vdif_open(sb_pool *pool, sb_feed *feed, const sb_vdif_reading *options,
                        sb_error *err) {
    vdif_reader *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self || !sb_vdif_take_survey(feed, options->threads, options->rate, &self->survey, err))
        return NULL;
    const sb_vdif_survey *survey = &self->survey;
    self->log = feed->log;
    self->first_second = sb_vdif_second(&survey->model);
    for (size_t id = 0; id < SB_VDIF_THREADS; id++)
        self->inputs[id] = options->threads.count ? LEFT_OUT : NOT_YET_SEEN;
    for (size_t input = 0; input < survey->thread_count; input++)
        self->inputs[survey->threads[input]] = (int)input;
    self->packing = sb_vdif_packing(&survey->model);
    self->format = (sb_unpacker){.threads = survey->thread_count,
                                 .frame_bytes = survey->model.frame_bytes,
                                 .steps = sb_vdif_steps(&survey->model),
                                 .granule = sb_packing_granule(&self->packing),
                                 .identify = identify,
                                 .decode = decode};
    if (!make_header(self, options, pool, err))
        return NULL;
    self->packing.code_bytes = sb_number_bytes(&self->format.header);
    explain(self, options);
    return sb_unpacker_open(pool, &self->format, feed, err);
}

static sb_source *import_vdif(const sb_import *import, sb_error *err) {
    sb_feed *feed = sb_feed_open(import->pool, &sb_vdif_rules, import->input, &(sb_feed_options){0},
                                 import->log, err);
    sb_vdif_reading options = {.rate = import->labels.rate};
    return feed ? sb_vdif_open(import->pool, feed, &options, err) : NULL;
}

const sb_file_format sb_vdif_format = {"vdif", ".vdif .vdf", sb_looks_like_vdif, import_vdif};
