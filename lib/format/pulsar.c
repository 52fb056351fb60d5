#include "format/pulsar.h"

#include "base/bytes.h"
#include "base/utc.h"
#include "format/unpacker.h"

enum { NUMBER_BYTES = 8, PAYLOAD_BYTES = 8192, PACKET_BYTES = NUMBER_BYTES + PAYLOAD_BYTES };

static size_t packet_length(const uint8_t *packet) {
    (void)packet; // nothing marks its start
    return PACKET_BYTES;
}

const sb_frame_rules sb_pulsar_rules = {"pulsar", NUMBER_BYTES, packet_length};

// Bytes that are left over are padding.
static size_t packet_steps(size_t channels) {
    return PAYLOAD_BYTES / (4 * channels);
}

// Where a byte of a packet's step belongs among the numbers of a stream's step.
static size_t stream_number(size_t byte, size_t channels) {
    return 2 * (byte / 2 % 2 * channels + byte / 4) + byte % 2;
}

static bool identify(sb_unpacker *format, const sb_packet *packet, sb_frame_label *label,
                     sb_error *err) {
    (void)format, (void)err;
    *label = (sb_frame_label){(int64_t)sb_get64(packet->bytes), 0, SB_FRAME_GOOD};
    return true;
}

static void decode(const sb_unpacker *format, const uint8_t *packet, size_t first, size_t count,
                   void *samples) {
    size_t channels = format->header.channels, width = 4 * channels;
    const int8_t *bytes = (const int8_t *)packet + NUMBER_BYTES + first * width;
    for (size_t byte = 0; byte < width; byte++) {
        int16_t *codes = (int16_t *)samples + stream_number(byte, channels);
        for (size_t step = 0; step < count; step++)
            codes[step * width] = bytes[step * width + byte];
    }
}

sb_source *sb_pulsar_open(sb_pool *pool, sb_feed *feed, const sb_pulsar_reading *options,
                          sb_error *err) {
    sb_unpacker *format = sb_alloc(pool, 1, sizeof *format, err);
    if (!format)
        return NULL;
    size_t channels = (size_t)options->channels;
    *format = (sb_unpacker){sb_header_make(2, channels, true, options->rate),
                            .threads = 1,
                            .frame_bytes = PACKET_BYTES,
                            .steps = packet_steps(channels),
                            .granule = 1,
                            .identify = identify,
                            .decode = decode};
    sb_header *header = &format->header;
    sb_header_set_integer(header, 8, 1.0 / 128);
    header->bias = 0.5;
    header->has_blank = true;
    if (sb_has_value(options->start))
        sb_header_set_start(header, options->start);
    if (!sb_label_channels(header, options->frequencies, SB_UPPER, pool, err))
        return NULL;
    return sb_unpacker_open(pool, format, feed, err);
}

typedef struct {
    sb_packer format;
    const sb_log *log;
} pulsar_writer;

static bool begin(sb_packer *format, const sb_header *header, sb_error *err) {
    if (format->steps)
        return sb_fail(err, "the packets cannot say that a new segment starts; pack each alone");
    if (header->inputs != 2 || !header->is_complex || header->channels > SB_PULSAR_MAX_CHANNELS)
        return sb_fail(err,
                       "a packet holds 2 inputs of up to %d complex channels, and this is %s; use "
                       "dbbc --sideband complex, or pick",
                       SB_PULSAR_MAX_CHANNELS, sb_header_summary(header).text);
    format->steps = packet_steps(header->channels);
    sb_explain(((pulsar_writer *)format)->log, "%zu steps a packet, %.6g packets a second",
               format->steps, sb_to_double(header->rate) / (double)format->steps);
    return true;
}

static bool place(sb_packer *format, const sb_header *header, int64_t index, int64_t reached,
                  sb_wide *position, sb_error *err) {
    sb_ratio start = sb_add(sb_whole(header->epoch), sb_time_at(header, sb_whole(index)));
    (void)reached, (void)err;
    sb_note(((pulsar_writer *)format)->log,
            "the packets do not say: --channels %zu --rate %s --start %s", header->channels,
            sb_exact(header->rate).text, sb_utc_text(start).text);
    *position = 0;
    return true;
}

static bool encode(sb_packer *format, const sb_header *header, const sb_frame_content *content,
                   uint8_t *packet, sb_error *err) {
    size_t width = 4 * header->channels, code_bytes = sb_number_bytes(header);
    uint8_t *bytes = packet + NUMBER_BYTES;
    (void)err;
    sb_put64(packet, (uint64_t)content->number);
    for (size_t byte = 0; byte < width; byte++) {
        const uint8_t *low_bytes = content->samples;
        low_bytes += stream_number(byte, header->channels) * code_bytes;
        for (size_t step = 0; step < format->steps; step++)
            bytes[step * width + byte] = low_bytes[step * width * code_bytes];
    }
    memset(bytes + format->steps * width, 0, PAYLOAD_BYTES - format->steps * width);
    return true;
}

sb_sink *sb_pulsar_sink_open(sb_pool *pool, sb_outlet *outlet, const sb_log *log, sb_error *err) {
    pulsar_writer *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self)
        return NULL;
    self->format = (sb_packer){.threads = 1,
                               .frame_bytes = PACKET_BYTES,
                               .omits_invalid = true,
                               .begin = begin,
                               .place = place,
                               .encode = encode};
    self->log = log;
    return sb_packer_open(pool, &self->format, outlet, log, err);
}
