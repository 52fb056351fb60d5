// The two ends of a pipeline. An implementation embeds one of these as its first member, and lives
// in a pool that also releases what it holds.
#ifndef SB_STREAM_FLOW_H
#define SB_STREAM_FLOW_H

#include "base/input.h"
#include "stream/block.h"

typedef enum { SB_GOT_ERROR, SB_GOT_HEADER, SB_GOT_BLOCK, SB_GOT_END } sb_event;

typedef struct sb_source sb_source;
struct sb_source {
    // The first event is a header, and each later one starts a segment. A block goes into the
    // caller's parcel and has about sb_usual_steps, or fewer rather than wait for live input.
    // All good data come before an error. Nothing is read after an error or the end.
    sb_event (*read)(sb_source *source, sb_parcel *parcel, sb_error *err);
    sb_header header; // valid from its event until the next

    // The rest may be left out.
    sb_input *input; // shows progress, and whether a read would wait
    int64_t planned; // steps in all, for progress without an input
    bool is_live;    // may wait on something other than `input`
    bool is_endless; // ends only when sb_stop_requested says so
    // For parts, after the first header. `extent` gives the indices [first, end) of the whole
    // stream, or says why it cannot. After `seek`, blocks resume at or before the index.
    bool (*extent)(sb_source *source, int64_t *first, int64_t *end, sb_error *err);
    bool (*seek)(sb_source *source, int64_t index, sb_error *err);
};

typedef struct sb_sink sb_sink;
struct sb_sink {
    // Starts a segment. The header stays valid until the next `begin` has returned, or `end` has.
    bool (*begin)(sb_sink *sink, const sb_header *header, sb_error *err);
    bool (*write)(sb_sink *sink, const sb_block *block, sb_error *err);
    // Optional. Passes on what is held, since the input may pause.
    bool (*flush)(sb_sink *sink, sb_error *err);
    // Called once if `begin` and `write` never failed, with `complete` false when something before
    // the sink did. It then saves the good data, but not so that they look finished.
    bool (*end)(sb_sink *sink, bool complete, sb_error *err);
};

#endif
