// How designed taps were made, with every choice settled, so that they can be made again whatever
// the defaults are by then.
#ifndef SB_DESIGN_RECIPE_H
#define SB_DESIGN_RECIPE_H

#include "design/remez.h"
#include "design/window.h"

typedef struct sb_recipe {
    sb_sinc sinc; // its window is unset for Remez
    sb_remez_task remez;
    double step; // to which the taps are rounded at unit gain; 0 if they are not
} sb_recipe;

// "WINDOW STEP LEVEL CUTOFF", or "remez STEP PASS STOP PASS_ERROR STOP_ERROR LEAST_ERROR". Streams
// hold this text, so its meaning can never change. It has no room for a half-band or CIC filter.
const char *sb_recipe_text(const sb_recipe *recipe, sb_pool *pool, sb_error *err);
bool sb_follow_recipe(const char *text, size_t length, double gain, sb_taps *taps, sb_pool *pool,
                      sb_error *err);

// A sum of the taps with scattered weights. Unlike a hash, it lets their last bits differ.
double sb_taps_checksum(const sb_taps *taps);
bool sb_taps_have_checksum(const sb_taps *taps, double checksum);

#endif
