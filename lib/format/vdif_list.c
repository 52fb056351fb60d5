#include "format/vdif_list.h"

#include "format/vdif_meter.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    int64_t frames, valid;
    int64_t invalid_since; // the latest valid frame
    int64_t second;        // of that frame
    uint32_t frame;
} thread_tally;

typedef struct {
    sb_output *output;
    bool has_model;
    sb_vdif_header model;    // the first valid header
    sb_vdif_header previous; // the last
    int64_t frames, odd_frames, next_byte;
    thread_tally threads[SB_VDIF_THREADS];
    sb_vdif_meter meter;
} listing;

static sb_text station_text(uint32_t station) {
    int first = (int)(station >> 8), second = (int)(station & 0xff);
    return isalnum(first) && isgraph(second) ? sb_format("%c%c", first, second)
                                             : sb_format("%" PRIu32, station);
}

static sb_text extension_text(const sb_vdif_header *header) {
    if (header->legacy)
        return sb_format("no extended data");
    if (!header->bandwidth)
        return sb_format("EDV %" PRIu32 ", no rate", header->edv);
    return sb_format("EDV %" PRIu32 ", %s", header->edv,
                     sb_with_prefix((double)sb_vdif_stated_rate(header), "S/s").text);
}

static bool differs_in_setup(const sb_vdif_header *a, const sb_vdif_header *b) {
    return !sb_vdif_same_shape(a, b) || a->station != b->station || a->version != b->version ||
           a->epoch != b->epoch || a->edv != b->edv || a->bandwidth != b->bandwidth;
}

static bool print_setup(const listing *self, const sb_vdif_header *header, sb_error *err) {
    return sb_output_printf(
        self->output, err,
        "# %s, %zu samples each; station %s, version %" PRIu32 ", epoch %" PRIu32 ", %s\n",
        sb_vdif_shape_text(header).text, sb_vdif_steps(header), station_text(header->station).text,
        header->version, header->epoch, extension_text(header).text);
}

// How a valid frame follows the one before it in its thread.
static sb_text judge_time(const listing *self, const sb_vdif_header *header) {
    const thread_tally *thread = &self->threads[header->thread];
    int64_t second = sb_vdif_second(header);
    if (!thread->valid) {
        int64_t lead = second - sb_vdif_second(&self->previous);
        return llabs(lead) <= 1 ? (sb_text){""}
                                : sb_format("  clock %+" PRId64 " s from thread %" PRIu32 "'s",
                                            lead, self->previous.thread);
    }
    int64_t seconds = second - thread->second, step = (int64_t)header->frame - thread->frame;
    if (llabs(seconds) > 1)
        return sb_format("  time jumps by %+" PRId64 " s", seconds);
    step += seconds * self->meter.frames;
    if (step <= 0)
        return sb_format(step ? "  out of order" : "  repeated");
    step -= thread->invalid_since;
    return step > 1 ? sb_format("  %" PRId64 " missing before it", step - 1) : (sb_text){""};
}

static sb_text judge_content(const listing *self, const sb_vdif_header *header,
                             const uint8_t *frame) {
    if (header->invalid)
        return sb_format("  invalid");
    return sb_format("%s%s%s", sb_vdif_has_fill(header, frame) ? "  fill pattern" : "",
                     sb_vdif_steps(header) ? "" : "  holds no whole number of samples",
                     differs_in_setup(&self->model, header) ? "  unlike the first frame" : "");
}

static void tally(listing *self, const sb_vdif_header *header) {
    thread_tally *thread = &self->threads[header->thread];
    sb_vdif_meter_add(&self->meter, header);
    self->frames++;
    thread->frames++;
    thread->invalid_since++;
    if (header->invalid)
        return;
    int64_t second = sb_vdif_second(header);
    bool is_behind = thread->valid && (second == thread->second ? header->frame < thread->frame
                                                                : second == thread->second - 1);
    if (!is_behind)
        *thread = (thread_tally){thread->frames, thread->valid, 0, second, header->frame};
    thread->valid++;
    self->previous = *header;
}

static bool list_frame(listing *self, const sb_packet *packet, bool is_datagram, sb_error *err) {
    sb_vdif_header header = sb_vdif_parse(packet->bytes);
    int64_t junk = is_datagram ? 0 : packet->position - self->next_byte;
    self->next_byte = packet->position + (int64_t)packet->size;
    if (junk && !sb_output_printf(self->output, err, "# %" PRId64 " bytes of junk or fill\n", junk))
        return false;
    if (!header.invalid && (!self->has_model || differs_in_setup(&self->previous, &header))) {
        if (!self->has_model)
            self->model = self->previous = header;
        self->has_model = true;
        if (!print_setup(self, &header, err))
            return false;
    }
    sb_text content = judge_content(self, &header, packet->bytes);
    sb_text time = header.invalid ? (sb_text){""} : judge_time(self, &header);
    self->odd_frames += *content.text || *time.text;
    tally(self, &header);
    return sb_output_printf(self->output, err, "%12" PRId64 " %6" PRIu32 "  %s %8" PRIu32 "%s%s\n",
                            packet->position, header.thread,
                            sb_vdif_second_text(sb_vdif_second(&header)).text, header.frame,
                            content.text, time.text);
}

static bool print_totals(listing *self, sb_error *err) {
    sb_vdif_meter_end(&self->meter);
    for (size_t id = 0; id < SB_VDIF_THREADS; id++) {
        const thread_tally *thread = &self->threads[id];
        if (thread->frames &&
            !sb_output_printf(self->output, err,
                              "# thread %zu: %" PRId64 " frames, %" PRId64 " valid\n", id,
                              thread->frames, thread->valid))
            return false;
    }
    return sb_output_printf(self->output, err,
                            "# %" PRId64 " frames, %" PRId64 " with remarks; %s %" PRIu32
                            " frames a second in each thread\n",
                            self->frames, self->odd_frames,
                            sb_vdif_measured_frames(&self->meter) ? "there are" : "at least",
                            self->meter.frames);
}

bool sb_vdif_list(sb_pool *pool, sb_feed *feed, sb_output *output, sb_error *err) {
    listing *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self)
        return false;
    self->output = output;
    for (;;) {
        sb_packet packet;
        sb_finding found = sb_feed_next(feed, SB_LIVE_MILLISECONDS, &packet, err);
        if (found == SB_FOUND_END)
            return print_totals(self, err) && sb_output_flush(output, err) &&
                   sb_feed_finish(feed, err);
        if (found == SB_FOUND_ERROR || (found != SB_FOUND_PACKET && !sb_output_flush(output, err)))
            return false;
        if (found != SB_FOUND_PACKET)
            continue;
        if (!self->frames && !sb_output_printf(output, err, "# %10s thread  %-20s    frame\n",
                                               feed->receiver ? "datagram" : "byte", "second"))
            return false;
        if (!list_frame(self, &packet, feed->receiver, err))
            return false;
    }
}
