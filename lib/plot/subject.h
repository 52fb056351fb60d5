// Turns what was gathered from streams into a finished figure: its words, its scale and its layout.
#ifndef SB_PLOT_SUBJECT_H
#define SB_PLOT_SUBJECT_H

#include "plot/options.h"
#include "stream/header.h"

// What a figure's words need to know of a header, which may be gone by the time it is drawn.
typedef struct {
    const char *label; // or NULL
    sb_text summary;
    sb_ratio origin; // seconds after the epoch, at 0 on the time axis
    int64_t epoch;
    bool is_dated; // the origin is worth stating
    bool detected, is_complex;
} sb_subject;

// For a stream whose first step has this index.
bool sb_subject_init(sb_subject *subject, const sb_plot_options *options, const sb_header *header,
                     int64_t first, sb_pool *pool, sb_error *err);
// Where a step of any stream lies on the time axis, in seconds.
double sb_subject_time(const sb_subject *subject, const sb_header *header, int64_t index);

// `warning` leads the caption; it is "" if all is well. Sets *has_data.
bool sb_finish_figure(sb_figure *figure, const sb_subject *subject, const sb_plot_options *options,
                      const char *warning, bool *has_data, sb_pool *pool, sb_error *err);

#endif
