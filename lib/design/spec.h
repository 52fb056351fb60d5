// What the options and a filter's needs come to, once every default is settled.
#ifndef SB_DESIGN_SPEC_H
#define SB_DESIGN_SPEC_H

#include "design/response.h"

enum {
    SB_MAX_REMEZ_TAPS = 1 << 15, // its time goes as the square of the length
    SB_MAX_ATTEN = 200,          // dB
    SB_MAX_COEFF_BITS = 32,
};

typedef struct {
    double db;     // 0 if there is none
    bool demanded; // a filter that misses it is refused
} sb_goal;

typedef struct {
    sb_lowpass bands; // a stop of 0 means no edges: a windowed sinc with only a cutoff
    double edge_unit; // for messages
    sb_window window; // unset means Remez
    bool any_method;  // a Kaiser window may stand in where Remez cannot
    double cutoff;    // 0 leaves it to the design
    // A Kaiser window is shaped for at least this many dB, even if the stopband then starts late.
    double least_level;
    bool halfband;
    size_t length; // 0 means the shortest
    size_t multiple;
    double tap_bytes; // of input that each tap spans, if known
    sb_goal ripple, atten;
    int bits; // 0 means not quantised
} sb_spec;

bool sb_settle_spec(const sb_filter_options *options, const sb_filter_needs *needs, sb_spec *spec,
                    sb_error *err);

// A frequency as the options would give it.
sb_text sb_edge_text(const sb_spec *spec, double frequency);

// The dB to spare over the goals, negative if one is missed. A ripple that is met does not count,
// since designs spend it all on rejection.
double sb_margin(const sb_spec *spec, const sb_filter_figures *figures);

#endif
