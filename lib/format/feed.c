#include "format/feed.h"

#include "base/stop.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    WINDOW_BYTES = 16 << 20,
    WINDOW_FRAMES = 1 << 16,
    PREVIEW_BYTES = 256 << 20,
};
static const double start_seconds = 0.5;

sb_feed *sb_feed_open(sb_pool *pool, const sb_frame_rules *rules, sb_input *input,
                      const sb_feed_options *options, const sb_log *log, sb_error *err) {
    sb_feed *feed = sb_alloc(pool, 1, sizeof *feed, err);
    if (!feed || !sb_own_buffer(pool, &feed->kept, err))
        return NULL;
    *feed = (sb_feed){.rules = rules, .options = *options, .log = log, .last_heard = sb_now()};
    if (!options->udp) {
        feed->input = input;
        feed->name = input->name;
        feed->sync = (sb_sync){rules, input};
        return feed;
    }
    feed->receiver = sb_receiver_open(pool, options->udp, err);
    if (!feed->receiver)
        return NULL;
    feed->name = sb_print(pool, err, "%s", sb_receiver_address(feed->receiver).text);
    if (!feed->name)
        return NULL;
    sb_note(log, "listening at %s", feed->name);
    return feed;
}

bool sb_feed_is_seekable(const sb_feed *feed) {
    return feed->input && feed->input->size >= 0;
}

size_t sb_feed_window(const sb_feed *feed, size_t frame_bytes) {
    if (feed->options.window)
        return (size_t)feed->options.window;
    return SB_MAX(SB_MIN(WINDOW_BYTES / frame_bytes, WINDOW_FRAMES), 4);
}

// A datagram is one frame, bare or behind a sequence number of 4 or 8 bytes.
static bool find_in_datagram(const sb_frame_rules *rules, sb_packet *packet) {
    for (size_t skip = 0; skip <= 8 && skip + rules->header_bytes <= packet->size; skip += 4)
        if (rules->length(packet->bytes + skip) == packet->size - skip) {
            packet->bytes += skip;
            packet->size -= skip;
            return true;
        }
    return false;
}

static sb_finding receive(sb_feed *feed, int milliseconds, sb_packet *packet, sb_error *err) {
    const sb_feed_options *options = &feed->options;
    // What has already arrived is still wanted after a request to stop, but not for ever.
    bool stopping = sb_stop_requested();
    if ((options->count && feed->frames >= options->count) || (stopping && sb_stop_overdue()))
        return SB_FOUND_END;
    if (!sb_receive(feed->receiver, stopping ? 0 : milliseconds, &packet->bytes, &packet->size,
                    err))
        return SB_FOUND_ERROR;
    if (!packet->bytes) {
        bool timed_out = sb_has_value(options->timeout) &&
                         sb_now() - feed->last_heard >= sb_to_double(options->timeout);
        return stopping || timed_out ? SB_FOUND_END : SB_FOUND_NOTHING_YET;
    }
    feed->last_heard = sb_now();
    packet->position = feed->datagrams++;
    return find_in_datagram(feed->rules, packet) ? SB_FOUND_PACKET : SB_FOUND_NOTHING_YET;
}

static void replay(sb_feed *feed, sb_packet *packet) {
    const uint8_t *record = (const uint8_t *)feed->kept.data + feed->replayed;
    memcpy(packet, record, sizeof *packet);
    packet->bytes = record + sizeof *packet;
    feed->replayed += sizeof *packet + packet->size;
}

static sb_finding report_no_frames(const sb_feed *feed, sb_error *err) {
    const char *format = feed->rules->name;
    if (feed->receiver)
        sb_set_error(err, SB_BAD_DATA,
                     "no %s frame reached %s, and %" PRId64 " other datagrams did; check the "
                     "sender's address and format",
                     format, feed->name, feed->datagrams);
    else
        sb_set_error(err, SB_BAD_DATA,
                     "%s has no whole %s frame in its %" PRId64 " bytes; it is cut short, or in "
                     "another format, which sb-import may read",
                     feed->name, format, feed->input->position);
    return SB_FOUND_ERROR;
}

static sb_finding fetch(sb_feed *feed, int milliseconds, sb_packet *packet, sb_error *err) {
    bool is_timed = feed->frames && !sb_feed_is_seekable(feed);
    double began = is_timed ? sb_now() : 0;
    sb_finding found = feed->receiver ? receive(feed, milliseconds, packet, err)
                                      : sb_sync_next(&feed->sync, milliseconds, packet, err);
    if (is_timed)
        feed->waited += fmin(sb_now() - began, milliseconds / 1000.0);
    return found;
}

sb_finding sb_feed_next(sb_feed *feed, int milliseconds, sb_packet *packet, sb_error *err) {
    if (!feed->keeping && feed->replayed < feed->kept.size) {
        replay(feed, packet);
        return SB_FOUND_PACKET;
    }
    if (!feed->keeping)
        sb_buffer_free(&feed->kept);
    if (feed->ended)
        return SB_FOUND_END;
    sb_finding found = fetch(feed, milliseconds, packet, err);
    feed->ended = found == SB_FOUND_END;
    if (feed->ended && !feed->frames)
        return report_no_frames(feed, err);
    if (found != SB_FOUND_PACKET)
        return found;
    feed->frames++;
    if (feed->keeping && !(sb_buffer_append(&feed->kept, packet, sizeof *packet, err) &&
                           sb_buffer_append(&feed->kept, packet->bytes, packet->size, err)))
        return SB_FOUND_ERROR;
    return found;
}

bool sb_feed_is_overdue(const sb_feed *feed) {
    return feed->waited > start_seconds;
}

void sb_feed_preview(sb_feed *feed) {
    feed->keeping = !sb_feed_is_seekable(feed);
}

bool sb_feed_rewind(sb_feed *feed, sb_error *err) {
    feed->keeping = false;
    return !sb_feed_is_seekable(feed) || sb_feed_seek(feed, 0, err);
}

bool sb_feed_is_full(const sb_feed *feed) {
    return feed->kept.size >= PREVIEW_BYTES;
}

bool sb_feed_seek(sb_feed *feed, int64_t position, sb_error *err) {
    feed->ended = false;
    return sb_sync_seek(&feed->sync, position, err);
}

bool sb_feed_finish(const sb_feed *feed, sb_error *err) {
    const sb_sync *sync = &feed->sync;
    uint32_t overruns = feed->receiver ? sb_receiver_overruns(feed->receiver) : 0;
    if (overruns)
        sb_note(feed->log,
                "datagrams that found the socket's buffer full: %" PRIu32 "; raise the "
                "net.core.rmem_max setting, or make the pipeline faster",
                overruns);
    if (feed->datagrams > feed->frames)
        sb_note(feed->log, "datagrams that were not %s frames: %" PRId64, feed->rules->name,
                feed->datagrams - feed->frames);
    if (sync->junk_bytes)
        sb_note(feed->log, "skipped %" PRId64 " bytes of junk or fill between frames",
                sync->junk_bytes);
    if (sync->cut.size)
        return sb_fail(err,
                       "%s is cut short, %zu bytes into the frame at byte %" PRId64 "; every "
                       "whole frame before it was read",
                       feed->name, sync->cut.size, sync->cut.position);
    return true;
}
