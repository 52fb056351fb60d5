#include "format/outlet.h"

#include "base/number.h"
#include "base/stop.h"
#include "format/udp.h"

#include <poll.h>

enum { MOST_DESTINATIONS = 1024 };
static const double burst_seconds = 0.002;

sb_outlet *sb_outlet_open(sb_pool *pool, sb_output *output, const sb_outlet_options *options,
                          sb_error *err) {
    sb_outlet *outlet = sb_alloc(pool, 1, sizeof *outlet, err);
    if (!outlet)
        return NULL;
    if (!options->udp) {
        *outlet = (sb_outlet){1, output};
        return sb_output_check_binary(output, "packets", err) ? outlet : NULL;
    }
    outlet->speed = sb_has_value(options->speed) ? sb_to_double(options->speed) : 1;
    outlet->sequence_bytes = options->sequence == SB_SEQUENCE_64   ? 8
                             : options->sequence == SB_SEQUENCE_32 ? 4
                                                                   : 0;
    char **addresses = sb_split(pool, options->udp, ',', &outlet->destinations, err);
    if (!addresses)
        return NULL;
    if (outlet->destinations > MOST_DESTINATIONS) {
        sb_set_error(err, SB_BAD_USAGE, "--udp names %zu destinations, and the limit is %d",
                     outlet->destinations, MOST_DESTINATIONS);
        return NULL;
    }
    outlet->senders = sb_alloc(pool, outlet->destinations, sizeof(sb_sender *), err);
    for (size_t i = 0; outlet->senders && i < outlet->destinations; i++) {
        outlet->senders[i] = sb_sender_open(pool, addresses[i], outlet->sequence_bytes, err);
        if (!outlet->senders[i])
            return NULL;
    }
    return outlet->senders ? outlet : NULL;
}

bool sb_outlet_check(const sb_outlet *outlet, size_t threads, size_t frame_bytes, sb_error *err) {
    if (outlet->destinations > threads)
        return sb_refuse(err, "--udp names %zu destinations; give at most %zu, one for each thread",
                         outlet->destinations, threads);
    if (outlet->senders && frame_bytes + outlet->sequence_bytes > SB_MAX_DATAGRAM_BYTES)
        return sb_refuse(err, "a datagram holds at most %d bytes, not %zu; use a smaller --payload",
                         SB_MAX_DATAGRAM_BYTES, frame_bytes + outlet->sequence_bytes);
    return true;
}

// A sender that has fallen behind catches up at twice the pace, since a burst would overrun the
// receiver.
bool sb_outlet_pace(sb_outlet *outlet, double seconds, sb_error *err) {
    if (!outlet->senders)
        return true;
    double now = sb_now();
    if (outlet->due == 0)
        outlet->due = now;
    outlet->earliest = SB_MAX(outlet->earliest, now - burst_seconds);
    double when = SB_MAX(outlet->due, outlet->earliest);
    outlet->due += seconds / outlet->speed;
    outlet->earliest = when + seconds / outlet->speed / 2;
    for (; when - now >= 0.001 && !sb_stop_requested(); now = sb_now()) {
        if (!sb_outlet_flush(outlet, err))
            return false;
        poll(NULL, 0, (int)(1000 * SB_MIN(when - now, 0.1))); // a signal only cuts it short
    }
    return true;
}

bool sb_outlet_write(sb_outlet *outlet, size_t thread, const void *frame, size_t size,
                     sb_error *err) {
    if (outlet->senders)
        return sb_send(outlet->senders[thread % outlet->destinations], frame, size, err);
    return sb_output_write(outlet->output, frame, size, err);
}

bool sb_outlet_flush(sb_outlet *outlet, sb_error *err) {
    if (!outlet->senders)
        return sb_output_flush(outlet->output, err);
    for (size_t i = 0; i < outlet->destinations; i++)
        if (!sb_sender_flush(outlet->senders[i], err))
            return false;
    return true;
}
