#include "format/vdif_sink.h"

#include "base/limits.h"
#include "base/utc.h"
#include "format/vdif_header.h"
#include "stream/band.h"

#include <inttypes.h>
#include <math.h>

enum { USUAL_PAYLOAD = 8192, LARGEST_SEARCHED = 1 << 24, DAY = 86400 };

typedef struct {
    sb_packer format;
    sb_vdif_writing options;
    const sb_log *log;
    sb_vdif_header model; // with the epoch and second of frame 0
    sb_packing packing;
    int64_t rate, frames_per_second;
} vdif_writer;

// Whether a payload holds whole steps, and a second holds a legal number of whole frames.
static bool fits(const sb_packing *packing, int64_t rate, int64_t payload) {
    int64_t steps = payload % 8 ? 0 : (int64_t)sb_packed_steps(packing, (size_t)payload);
    return steps && rate % steps == 0 && rate / steps <= SB_VDIF_FRAMES;
}

// The first payload that fits, going from this one by `stride` bytes; or 0.
static int64_t search(const sb_packing *packing, int64_t rate, int64_t payload, int stride) {
    for (; payload > 0 && payload <= LARGEST_SEARCHED; payload += stride)
        if (fits(packing, rate, payload))
            return payload;
    return 0;
}

// Frames as long as the recording's own begin and end where its data do. Gives 0 if there are none.
static int64_t former_payload(const sb_header *header, const sb_packing *packing) {
    sb_ratio steps = sb_key_ratio(header, SB_VDIF_STEPS_KEY);
    for (size_t payload = 8; sb_is_whole(steps) && payload <= USUAL_PAYLOAD; payload += 8)
        if (sb_packed_steps(packing, payload) == steps.num)
            return (int64_t)payload;
    return 0;
}

static bool choose_payload(const vdif_writer *self, const sb_header *header,
                           const sb_packing *packing, int64_t *payload, sb_error *err) {
    int64_t asked = self->options.payload_bytes, rate = (int64_t)header->rate.num;
    if (!asked && self->options.edv == SB_EDV_3) // its readers expect one of the VLBA's two sizes
        *payload = fits(packing, rate, 5000) ? 5000 : 1000;
    else
        *payload = asked ? asked : former_payload(header, packing);
    if (fits(packing, rate, *payload))
        return true;
    int64_t aim = SB_MIN(asked ? asked / 8 * 8 : USUAL_PAYLOAD, LARGEST_SEARCHED);
    int64_t below = search(packing, rate, aim, -8);
    int64_t above = asked || !below ? search(packing, rate, aim + 8, 8) : 0;
    *payload = below ? below : above;
    if (!*payload)
        return sb_refuse(err,
                         "no frame size divides %" PRId64 " samples a second into whole frames of "
                         "%d-bit samples; change --bits, or resample with fir to a multiple of 64",
                         rate, packing->bits);
    return !asked ||
           sb_refuse(err,
                     "--payload %" PRId64 " does not work: it must be a multiple of 8 bytes, with "
                     "whole samples in a frame and whole frames in a second; try %" PRId64 "%s",
                     asked, *payload, below && above ? sb_format(" or %" PRId64, above).text : "");
}

static bool choose_extension(const vdif_writer *self, const sb_header *header,
                             sb_vdif_header *model, sb_error *err) {
    sb_vdif_edv edv = self->options.edv;
    sb_ratio bandwidth = sb_band_width(header);
    if (model->legacy || edv == SB_EDV_0 || (!edv && !sb_vdif_can_state(bandwidth)))
        return true;
    if (!sb_vdif_can_state(bandwidth))
        return sb_refuse(err, "that EDV states whole kHz, and the bandwidth is %s Hz; use --edv 0",
                         sb_exact(bandwidth).text);
    model->edv = edv == SB_EDV_3 ? 3 : 1;
    model->bandwidth = (int64_t)bandwidth.num;
    model->upper_sideband = sb_band_of(header, 0).sideband == SB_UPPER;
    return true;
}

static bool make_model(const vdif_writer *self, const sb_header *header, sb_vdif_header *model,
                       sb_error *err) {
    if (!sb_is_whole(header->rate) || header->rate.num > SB_MAX_INDEX)
        return sb_fail(err,
                       "VDIF needs a whole number of samples a second, not %s; resample with fir",
                       sb_exact(header->rate).text);
    bool shares = !self->options.thread_per_channel && sb_is_power_of_two(header->channels) &&
                  sb_is_power_of_two((uint64_t)header->bits);
    *model = (sb_vdif_header){.legacy = self->options.legacy,
                              .is_complex = header->is_complex,
                              .version = 1,
                              .station = self->options.station,
                              .bits = header->bits,
                              .channels = shares ? header->channels : 1};
    size_t threads = header->inputs * header->channels / model->channels;
    if (threads > SB_VDIF_THREADS)
        return sb_fail(err,
                       "this would be %zu threads, and VDIF has %d; pick fewer, or make the "
                       "channels and the bits powers of two",
                       threads, SB_VDIF_THREADS);
    sb_packing packing = sb_vdif_packing(model);
    int64_t payload;
    if (!choose_payload(self, header, &packing, &payload, err))
        return false;
    model->frame_bytes = sb_vdif_header_bytes(model) + (size_t)payload;
    return choose_extension(self, header, model, err);
}

static const char *sideband_name(sb_band band) {
    return band.sideband == SB_UPPER ? "usb" : "lsb";
}

// vdif-unpack lays channels side by side above the first, unless it is given each frequency.
static void explain_bands(const vdif_writer *self, const sb_header *header) {
    const sb_band_run *run = header->bands;
    bool adjoin = header->channels == 1 || (self->model.channels > 1 && header->band_runs == 1 &&
                                            header->spectrum.order != SB_BITREV &&
                                            sb_equal(run->step, sb_band_width(header)));
    sb_text rate =
        self->model.bandwidth ? (sb_text){""} : sb_format("--rate %" PRId64 " ", self->rate);
    if (adjoin) {
        sb_explain(self->log, "the frames do not say: %s--freq %s --sideband %s", rate.text,
                   sb_exact(run->first.frequency).text, sideband_name(run->first));
        return;
    }
    sb_explain(self->log, "the frames do not say: %s%s", rate.text,
               self->model.channels > 1 ? "--freq with the list of these"
                                        : "these, for one channel's threads at a time (--select)");
    for (size_t channel = 0; self->log->explain && channel < header->channels; channel++) {
        sb_band band = sb_band_of(header, channel);
        sb_explain(self->log, "channel %zu: --freq %s --sideband %s", channel,
                   sb_exact(band.frequency).text, sideband_name(band));
    }
}

static void explain(const vdif_writer *self, const sb_header *header) {
    const sb_vdif_header *model = &self->model;
    if (model->channels != header->channels && !self->options.thread_per_channel)
        sb_note(self->log,
                "each channel is a thread, as %zu channels of %d bits cannot share a frame",
                header->channels, header->bits);
    sb_explain(self->log, "VDIF threads: %zu, of %s", self->format.threads,
               sb_vdif_shape_text(model).text);
    sb_explain(self->log, "%zu samples a frame, %" PRId64 " frames a second, %s in all",
               self->format.steps, self->frames_per_second,
               sb_with_prefix(8.0 * (double)(model->frame_bytes * self->format.threads) *
                                  (double)self->frames_per_second,
                              "bit/s")
                   .text);
    explain_bands(self, header);
}

static bool begin(sb_packer *format, const sb_header *header, sb_error *err) {
    vdif_writer *self = (vdif_writer *)format;
    sb_vdif_header model;
    if (!make_model(self, header, &model, err))
        return false;
    size_t threads = header->inputs * header->channels / model.channels;
    self->packing = sb_vdif_packing(&model);
    self->packing.code_bytes = sb_number_bytes(header);
    if (self->rate) {
        self->model.upper_sideband = model.upper_sideband;
        return (self->rate == header->rate.num && threads == format->threads &&
                sb_vdif_same_shape(&self->model, &model)) ||
               sb_fail(err, "a segment changes to %s, which one recording cannot; pack each alone",
                       sb_header_summary(header).text);
    }
    self->model = model;
    self->rate = (int64_t)header->rate.num;
    format->threads = threads;
    format->frame_bytes = model.frame_bytes;
    format->steps = sb_vdif_steps(&model);
    self->frames_per_second = self->rate / (int64_t)format->steps;
    explain(self, header);
    return true;
}

// The latest epoch that is not after the data holds no leap second, so all readers agree on it.
static void set_first_second(sb_vdif_header *model, int64_t second) {
    model->seconds = 0;
    model->epoch = SB_VDIF_EPOCHS - 1;
    while (sb_vdif_second(model) > second)
        model->epoch--;
    model->seconds = (uint32_t)(second - sb_vdif_second(model));
}

static bool place(sb_packer *format, const sb_header *header, int64_t index, int64_t reached,
                  sb_wide *position, sb_error *err) {
    vdif_writer *self = (vdif_writer *)format;
    sb_ratio time = sb_add(sb_whole(header->epoch), sb_time_at(header, sb_whole(index)));
    sb_ratio elapsed = sb_utc_elapsed(SB_DEFAULT_EPOCH, time);
    sb_ratio exact = sb_add(sb_scale(elapsed, self->rate, 1), sb_fraction(1, 2));
    sb_vdif_header last = {.epoch = SB_VDIF_EPOCHS - 1, .seconds = SB_VDIF_SECONDS - 1};
    // A filter's delay puts a stream that starts at the default epoch a little before it.
    if (!sb_has_value(exact) || sb_floor(elapsed) < -DAY ||
        sb_floor(elapsed) >= sb_vdif_second(&last))
        return sb_fail(err,
                       "VDIF holds times from 2000 to 2065, not %s; relabel with sb-import --start",
                       sb_utc_text(time).text);
    sb_wide sample = sb_floor(exact);
    double shift = 0.5 - sb_to_double(sb_sub(exact, sb_whole(sample)));
    if (shift != 0)
        sb_note(
            self->log,
            "VDIF cannot hold a fraction of a sample, so its times are %s (%.6g samples) too %s",
            sb_with_prefix(fabs(shift) / (double)self->rate, "s").text, fabs(shift),
            shift > 0 ? "late" : "early");
    if (reached < 0)
        set_first_second(&self->model, (int64_t)(SB_MAX(sample, 0) / self->rate));
    *position = sample - (sb_wide)sb_vdif_second(&self->model) * self->rate;
    return reached < 0 || *position >= reached ||
           sb_fail(err, "a segment starts at %s, before the last one ended; pack each alone",
                   sb_utc_text(time).text);
}

static bool encode(sb_packer *format, const sb_header *header, const sb_frame_content *content,
                   uint8_t *frame, sb_error *err) {
    const vdif_writer *self = (const vdif_writer *)format;
    sb_vdif_header fields = self->model;
    int64_t seconds = fields.seconds + content->number / self->frames_per_second;
    (void)header;
    if (seconds >= SB_VDIF_SECONDS)
        return sb_fail(err, "the stream spans more than the 34 years that VDIF can count");
    fields.invalid = content->invalid;
    fields.seconds = (uint32_t)seconds;
    fields.frame = (uint32_t)(content->number % self->frames_per_second);
    fields.thread = (uint32_t)content->thread;
    sb_vdif_store(&fields, frame);
    sb_pack_steps(&self->packing, content->samples, format->steps,
                  frame + sb_vdif_header_bytes(&fields));
    return true;
}

sb_sink *sb_vdif_sink_open(sb_pool *pool, sb_outlet *outlet, const sb_vdif_writing *options,
                           const sb_log *log, sb_error *err) {
    vdif_writer *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self)
        return NULL;
    *self = (vdif_writer){{.begin = begin, .place = place, .encode = encode}, *options, log};
    return sb_packer_open(pool, &self->format, outlet, log, err);
}
