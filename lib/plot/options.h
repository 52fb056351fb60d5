// What a user can ask of a plot.
#ifndef SB_PLOT_OPTIONS_H
#define SB_PLOT_OPTIONS_H

#include "base/number.h"
#include "plot/picture.h"

// Sizes: characters for text, pixels for pictures.
enum {
    SB_MIN_TEXT_WIDTH = 20,
    SB_MIN_TEXT_HEIGHT = 10,
    SB_MAX_TEXT_SIZE = 1000,
    SB_MIN_PICTURE_SIZE = 100,
    SB_MAX_PICTURE_SIZE = 8192,
};

typedef struct {
    sb_range range;
    sb_unit unit;
} sb_asked_range;

// "90M:110M", "-100:" or ":2ms"
bool sb_parse_range(const char *text, sb_asked_range *asked, sb_pool *pool, sb_error *err);

// Zero, or an open range, means not given.
typedef struct {
    bool waterfall, time, histogram; // at most one of these and `responses`; else a spectrum
    sb_names responses;              // files of taps
    sb_ratio rate;                   // of the taps
    bool normalize;
    int64_t size; // of the transform for undetected data
    bool linear, decibels, angle, live;
    const char *title;
    sb_names names;
    sb_layout layout;
    sb_asked_range x, y, z;
    int64_t width, height;
    sb_plot_format format;
} sb_plot_options;

// Refuses what cannot work. Unless a format is given, chooses it by the output's name, if any.
bool sb_check_plot_options(sb_plot_options *options, const char *output_path, sb_error *err);

#endif
