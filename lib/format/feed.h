// A feed gives the frames of a packet format one by one, from a file, a pipe or UDP.
#ifndef SB_FORMAT_FEED_H
#define SB_FORMAT_FEED_H

#include "base/ratio.h"
#include "format/sync.h"
#include "format/udp.h"

// What was not given is 0, or has no value.
typedef struct {
    const char *udp;  // [HOST:]PORT
    sb_ratio timeout; // of silence, after which UDP has ended
    int64_t count;    // of frames, after which it has
    int64_t window;   // see sb_feed_window
} sb_feed_options;

typedef struct {
    const sb_frame_rules *rules;
    sb_feed_options options;
    const sb_log *log;
    const char *name;      // for messages
    sb_input *input;       // either this
    sb_receiver *receiver; // or this
    // Seconds spent waiting for live input since its first frame. Frames are given up by this
    // clock, because those that come while the process is held up are not late.
    double waited;
    // Private.
    sb_sync sync;
    int64_t frames, datagrams;
    double last_heard;
    bool keeping, ended;
    sb_buffer kept;
    size_t replayed;
} sb_feed;

// Reads the input, or with options->udp listens instead.
sb_feed *sb_feed_open(sb_pool *pool, const sb_frame_rules *rules, sb_input *input,
                      const sb_feed_options *options, const sb_log *log, sb_error *err);
bool sb_feed_is_seekable(const sb_feed *feed);
// How many frames of this size may be held while earlier ones are awaited.
size_t sb_feed_window(const sb_feed *feed, size_t frame_bytes);

// Waits no longer than the time given. It is an error to reach the end without any frame.
sb_finding sb_feed_next(sb_feed *feed, int milliseconds, sb_packet *packet, sb_error *err);
// Whether live input has been coming for so long that a reader should start with what it knows.
bool sb_feed_is_overdue(const sb_feed *feed);

// Frames that are read between these two calls will be given again. Only at the start.
void sb_feed_preview(sb_feed *feed);
bool sb_feed_rewind(sb_feed *feed, sb_error *err);
// Whether a preview has taken all the memory that it should.
bool sb_feed_is_full(const sb_feed *feed);
// Goes on from the first frame at or after a byte of a seekable input.
bool sb_feed_seek(sb_feed *feed, int64_t position, sb_error *err);

// After the end: notes what was not frames, and fails if the last frame was cut short.
bool sb_feed_finish(const sb_feed *feed, sb_error *err);

#endif
