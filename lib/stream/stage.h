// The contract between a filter and the runner. A tool adds one or more stages to a chain, once per
// segment. History, zero fill, gaps, flags, marks, threads and parts are the runner's work.
#ifndef SB_STREAM_STAGE_H
#define SB_STREAM_STAGE_H

#include "stream/flow.h"
#include "stream/geometry.h"

enum { SB_OVERFLOW_POINTS = 32 };

// One call's work: outputs [first, first + count), from exactly the inputs in their windows.
typedef struct {
    const void *in; // steps [in_first, in_first + in_count); missing ones are zero bytes
    int64_t in_first;
    size_t in_count;
    void *out;
    int64_t first;
    size_t count; // from 1 to the stage's `tile`
    // For SB_ENDS_FLUSH: the input's extent. The first may be later than the true one, and the end
    // INT64_MAX, unless the window reaches past them.
    int64_t stream_first, stream_end;
    void *scratch; // this thread's own; aligned, and zero at first
    // With `reads_flags`: the flags that touch the input, missing steps included. Not clipped.
    const sb_flag *flags;
    size_t flag_count;
    sb_flags *raised;    // flags that the stage adds to these outputs
    uint64_t *overflows; // add to [point], for each point named in `overflow_names`
} sb_work;

// How much of the past a stage depends on, which decides whether threads and parts can share it
// out.
typedef enum {
    SB_PAST_WINDOW,  // only what its geometry says, and it keeps no state
    SB_PAST_RUNNING, // the same, but it keeps state between blocks, such as a running sum
    SB_PAST_START,   // also the start of the stream; it sets `primed` once it has seen enough
    SB_PAST_ALL,
} sb_past;

typedef struct sb_stage sb_stage;
struct sb_stage {
    sb_header in, out;
    sb_geometry geometry; // set through sb_stage_set_geometry
    void *state;          // the stage's own tables
    sb_pool *pool;        // lives as long as the segment
    const sb_log *log;

    // A stage has either `compute` or `accept`.
    // `compute` is a pure function, called from any thread. Every bit of an output must be the same
    // however the outputs are cut into calls, and it may read nothing outside the window.
    void (*compute)(const sb_stage *stage, const sb_work *work);
    size_t tile;  // calls are cut at multiples of this; the default suits the cache
    size_t grain; // if set, a call for this many outputs is about as efficient as for a tile
    size_t scratch_bytes;
    // Optional. Adds to `out` the output lanes that an input flag spoils, steps unchanged. The
    // default keeps the inputs and scales the channels, or takes all where the shapes do not
    // divide.
    void (*route)(const sb_stage *stage, sb_flag flag, sb_flags *out);
    bool reads_flags; // the stage raises every output flag itself
    // The places where it can overflow, ending in NULL. The runner reports the totals.
    const char *const *overflow_names;

    // `accept` is for work on whole blocks, flags and marks. It writes any number of blocks to
    // `next`, passing on marks and empty blocks too. `finish` is optional, and runs at the
    // segment's end.
    bool (*accept)(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err);
    bool (*finish)(sb_stage *stage, sb_sink *next, sb_error *err);
    sb_past past;
    bool primed;
    bool late_header; // it may call next->begin with another `out`; it must be the tool's last
    bool done;        // set by `accept` when no more input is wanted

    sb_stage *next;
};

typedef struct {
    sb_pool *pool;
    const sb_log *log; // of the tool that is adding stages
    sb_header source;
    sb_stage *first, *last;
    const struct sb_taps *taps; // what --print-coeffs prints; set by the tool that designs them
} sb_chain;

// What the next stage will read.
const sb_header *sb_chain_header(const sb_chain *chain);
// Adds a pointwise stage whose output is like its input, with zeroed state of this size.
sb_stage *sb_chain_add(sb_chain *chain, size_t state_bytes, sb_error *err);
// Also sets the output's rate, offset and tile, and unless pointwise drops the hints and
// `spectrum`. Call it once the output's shape and type are set, and before setting bands and hints.
bool sb_stage_set_geometry(sb_stage *stage, sb_geometry geometry, sb_error *err);
// Labels the channels behind a change of rate, which keeps what lies around 0 Hz.
bool sb_stage_centre_bands(sb_stage *stage, sb_error *err);
// The most input steps that one call can be given.
size_t sb_stage_window_steps(const sb_stage *stage);

// Adds a conversion to float, unless the stream is float.
bool sb_chain_need_floats(sb_chain *chain, sb_error *err);
// Refuse detected and paired streams, or only paired ones, naming the fix.
bool sb_need_voltages(const sb_header *header, sb_error *err);
bool sb_need_unpaired(const sb_header *header, sb_error *err);

#endif
