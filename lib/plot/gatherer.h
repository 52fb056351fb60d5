// A gatherer reduces one segment of a stream to traces, in memory that does not grow with it.
#ifndef SB_PLOT_GATHERER_H
#define SB_PLOT_GATHERER_H

#include "plot/figure.h"
#include "stream/header.h"

// What a gatherer is to look at, and how closely.
typedef struct {
    const sb_header *header;
    size_t inputs;        // only the first so many
    double start, period; // seconds: the time of step 0, and from one step to the next
    sb_range across;      // data outside this range of the x axis may be dropped
    size_t columns, rows; // the most that an image can show
    bool angle;           // complex products give their phase, not their magnitude
    bool live;
} sb_view;

typedef struct sb_gatherer sb_gatherer;
struct sb_gatherer {
    // Takes values[count][input][channel], with NaN for those to leave out. Steps count from the
    // first that was added, and rise.
    void (*add)(sb_gatherer *gatherer, uint64_t step, size_t count, const float *values);
    // Adds the traces so far, with their data in the pool, and numbers their inputs and parts.
    bool (*draw)(const sb_gatherer *gatherer, sb_figure *figure, sb_pool *pool, sb_error *err);
    sb_view view;
};

// These two take detected data.
sb_gatherer *sb_gather_spectrum(const sb_view *view, sb_pool *pool, sb_error *err);
sb_gatherer *sb_gather_waterfall(const sb_view *view, sb_pool *pool, sb_error *err);
// Above this many channels, it takes detected data and shows their mean.
enum { SB_MOST_TIMED_CHANNELS = 4 };
sb_gatherer *sb_gather_time(const sb_view *view, sb_pool *pool, sb_error *err);
sb_gatherer *sb_gather_histogram(const sb_view *view, sb_pool *pool, sb_error *err);

// Numbers in a sample.
static inline size_t sb_view_parts(const sb_view *view) {
    return view->header->is_complex ? 2 : 1;
}

// The one number that stands for a power, or for a complex product.
static inline double sb_view_level(const sb_view *view, double real, double imaginary) {
    if (!view->header->is_complex)
        return real;
    return view->angle ? atan2(imaginary, real) * (180 / M_PI) : hypot(real, imaginary);
}

#endif
