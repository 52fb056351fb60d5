// Time and frequency as files give them.
#ifndef SB_FORMAT_AXES_H
#define SB_FORMAT_AXES_H

#include "stream/header.h"

enum { SB_MEGA = 1000000 };

// The rational that a file's double most likely stands for: a short decimal, or else the simplest
// fraction that rounds to it. So a period of 3.3333333333333335e-07 gives a rate of just 3 MHz.
sb_ratio sb_simplest(double value);
// To the nearest 1/parts.
sb_ratio sb_round_ratio(sb_ratio value, int64_t parts);

// Gives the header the rate that the user gave, or else the file's, which its `key` states.
bool sb_choose_rate(sb_header *header, sb_ratio stated, sb_ratio given, const char *key,
                    sb_error *err);
// A file's period is often rounded. If its channels are critically sampled, as far as one can tell,
// this gives the rate that their spacing implies.
sb_ratio sb_unround_rate(sb_ratio rate, sb_ratio spacing, bool is_complex);
// Whether two headers have the same shape, type and rate.
bool sb_are_alike(const sb_header *a, const sb_header *b);

// Between Unix time and the Modified Julian Date.
sb_ratio sb_from_mjd(sb_ratio mjd);
sb_ratio sb_to_mjd(sb_ratio time);
// The Unix time of a step, and the reverse.
sb_ratio sb_utc_of_step(const sb_header *header, int64_t index);
sb_ratio sb_step_at_utc(const sb_header *header, sb_ratio time);
// Fails for a time that no date can express.
bool sb_check_start(sb_ratio time, sb_error *err);

// Channels whose centres are evenly spaced. A negative spacing makes them lower sidebands.
typedef struct {
    sb_ratio first, spacing; // Hz
} sb_grid;

// The grid of a band with this centre and signed width; and the centre of a grid.
sb_grid sb_grid_across(sb_ratio centre, sb_ratio width, size_t channels);
sb_ratio sb_grid_centre(sb_grid grid, size_t channels);
// A detected header also gets the spacing as its width.
bool sb_set_grid(sb_header *header, sb_grid grid, sb_pool *pool, sb_error *err);
// Finds the grid, rising or falling as `direction` says, or fails if the channels lie on none.
// *order gives the channel at each of its points, or is NULL if they are in that order already.
bool sb_find_grid(const sb_header *header, sb_sideband direction, sb_grid *grid,
                  const size_t **order, sb_pool *pool, sb_error *err);

// How far a channel of complex voltages has its band above the usual one, which is centred on its
// frequency; 0 for other data.
sb_ratio sb_band_offset(const sb_header *header, size_t channel);

// For a format with one frequency, in which channels can only stand as more inputs.
void sb_note_flattening(const sb_header *header, const sb_log *log);

// One band at this frequency, or several that adjoin upwards from it.
bool sb_set_usual_bands(sb_header *header, sb_ratio frequency, sb_pool *pool, sb_error *err);
// Checks a header that was made from a file's word. If it has no bands, they start from 0 Hz.
bool sb_finish_header(sb_header *header, sb_pool *pool, sb_error *err);

#endif
