#include "format/drx_source.h"

#include "base/bytes.h"
#include "format/drx_header.h"
#include "format/unpacker.h"
#include "stream/band.h"

#include <inttypes.h>

typedef struct {
    sb_unpacker format;
    sb_drx_reading options;
    uint64_t wanted_tag;
    int64_t number; // of the last frame to arrive
    bool is_counting, has_state;
    sb_drx_header state; // that the stream's header describes
    uint32_t gold_code;
} drx_reader;

static bool has_data(const sb_drx_header *header) {
    return header->valid && header->enabled;
}

static bool identify(sb_unpacker *format, const sb_packet *packet, sb_frame_label *label,
                     sb_error *err) {
    drx_reader *self = (drx_reader *)format;
    sb_drx_header header = sb_drx_parse(packet->bytes);
    (void)err;
    *label = (sb_frame_label){.state = SB_FRAME_UNWANTED};
    if (self->options.tag && header.tag != self->wanted_tag)
        return true;
    // The count wraps after 16 days in the widest mode.
    self->number += self->is_counting ? (int32_t)(header.count - (uint32_t)self->number)
                                      : (int64_t)header.count;
    self->is_counting = true;
    *label =
        (sb_frame_label){self->number, 0, has_data(&header) ? SB_FRAME_GOOD : SB_FRAME_INVALID};
    return true;
}

static bool differs(const sb_unpacker *format, const uint8_t *frame) {
    const sb_drx_header *state = &((const drx_reader *)format)->state;
    sb_drx_header header = sb_drx_parse(frame);
    return header.mode != state->mode || header.tuning != state->tuning ||
           header.accumulated != state->accumulated || header.tag != state->tag;
}

static bool label_bins(drx_reader *self, sb_pool *pool, sb_error *err) {
    sb_header *header = &self->format.header;
    sb_ratio width = sb_drx_bin_width(self->state.mode), centre = sb_drx_centre(self->state.tuning);
    if (sb_has_value(self->options.frequency))
        centre = sb_add(centre, self->options.frequency);
    sb_band_list bands = {0};
    for (int first_bin = 0; first_bin >= -SB_DRX_BINS / 2; first_bin -= SB_DRX_BINS / 2) {
        sb_ratio frequency = sb_add(centre, sb_scale(width, first_bin, 1));
        sb_band band = {frequency, sb_sub(frequency, sb_scale(width, 1, 2)), SB_UPPER};
        sb_bands_add_run(&bands, band, SB_DRX_BINS / 2, width);
    }
    if (!sb_bands_finish(&bands, header, pool, err))
        return false;
    if (header->detected)
        header->width = width;
    else
        header->spectrum = (sb_spectrum){SB_DRX_BINS, SB_DRX_BINS, SB_NATURAL};
    return true;
}

static bool describe(sb_unpacker *format, const uint8_t *frame, int64_t number, sb_pool *pool,
                     sb_error *err) {
    drx_reader *self = (drx_reader *)format;
    sb_header before = format->header, *header = &format->header;
    sb_drx_header state = sb_drx_parse(frame);
    *header =
        sb_header_make(1, SB_DRX_BINS, !state.accumulated,
                       sb_scale(sb_drx_bin_width(state.mode), 1, SB_MAX(state.accumulated, 1)));
    header->detected = state.accumulated;
    sb_header_set_integer(header, state.accumulated ? 64 : 32,
                          sb_drx_code_value(&state, self->options.step));
    if (self->has_state) { // time goes on from where the old rate would have put this frame
        header->epoch = before.epoch;
        header->offset =
            sb_sub(sb_time_at(&before, sb_whole(number)), sb_time_at(header, sb_whole(number)));
    } else if (sb_has_value(self->options.start)) {
        sb_header_set_start(header, self->options.start);
    }
    self->state = state;
    self->has_state = true;
    return label_bins(self, pool, err) &&
           sb_set_key(header, SB_DRX_TAG_KEY, sb_format("%" PRIu64, state.tag).text, pool, err);
}

// A stream's codes are signed, so a power of 2^63 or more saturates.
static bool is_too_large(const uint8_t *frame, size_t bin) {
    return sb_get64(frame + SB_DRX_HEADER_BYTES + 8 * bin) > INT64_MAX;
}

static void decode(const sb_unpacker *format, const uint8_t *frame, size_t first, size_t count,
                   void *samples) {
    (void)first, (void)count; // a frame is one step
    memcpy(samples, frame + SB_DRX_HEADER_BYTES, 8 * SB_DRX_BINS);
    for (size_t bin = 0; format->header.detected && bin < SB_DRX_BINS; bin++)
        if (is_too_large(frame, bin))
            ((int64_t *)samples)[bin] = INT64_MAX;
}

static bool annotate(sb_unpacker *format, const uint8_t *frame, int64_t number, sb_parcel *parcel,
                     sb_error *err) {
    drx_reader *self = (drx_reader *)format;
    sb_drx_header header = sb_drx_parse(frame);
    for (size_t bin = 0; header.accumulated && has_data(&header) && bin < SB_DRX_BINS; bin++)
        if (is_too_large(frame, bin))
            sb_flags_add(&parcel->flags,
                         sb_flag_number(&format->header, number, bin, SB_FLAG_SATURATED));
    if (header.gold_code == self->gold_code)
        return true;
    self->gold_code = header.gold_code;
    return sb_parcel_add_mark(parcel, (sb_mark){sb_whole(number), header.gold_code}, err);
}

sb_source *sb_drx_open(sb_pool *pool, sb_feed *feed, const sb_drx_reading *options, sb_error *err) {
    drx_reader *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self || (options->tag && !sb_drx_parse_tag(options->tag, &self->wanted_tag, err)))
        return NULL;
    self->options = *options;
    self->options.step = options->step != 0 ? options->step : SB_DRX_USUAL_STEP;
    // Until the first frame, the rate is that of the widest mode.
    self->format = (sb_unpacker){sb_header_make(1, SB_DRX_BINS, true, sb_drx_bin_width(0)),
                                 .threads = 1,
                                 .frame_bytes = SB_DRX_FRAME_BYTES,
                                 .steps = 1,
                                 .granule = 1,
                                 .identify = identify,
                                 .decode = decode,
                                 .differs = differs,
                                 .describe = describe,
                                 .annotate = annotate};
    return sb_unpacker_open(pool, &self->format, feed, err);
}
