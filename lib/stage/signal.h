// The signals that `wg` adds up.
#ifndef SB_STAGE_SIGNAL_H
#define SB_STAGE_SIGNAL_H

#include "base/ratio.h"

typedef enum {
    SB_SIGNAL_TONE,
    SB_SIGNAL_COMB,
    SB_SIGNAL_CHIRP,
    SB_SIGNAL_IMPULSE,
    SB_SIGNAL_DC,
    SB_SIGNAL_NOISE,
    SB_SIGNAL_UNIFORM,
    SB_SIGNAL_COUNTER,
    SB_SIGNAL_PRBS,
} sb_signal_kind;

typedef struct {
    bool is_single; // else it goes to every input
    size_t input;
} sb_aim;

typedef struct {
    sb_signal_kind kind;
    sb_aim aim;
    double amplitude;   // RMS for Gaussian noise; NaN gives a comb a peak of 1
    sb_ratio frequency; // Hz: of a tone, between the tones of a comb, or where a chirp starts
    sb_ratio turns;     // a tone's phase at time 0
    sb_ratio last_frequency, duration; // of a chirp's sweep
    int64_t index, period;             // of an impulse; a period of 0 gives just one
} sb_signal;

static inline bool sb_check_aim(sb_aim aim, size_t inputs, sb_error *err) {
    return !aim.is_single || aim.input < inputs ||
           sb_refuse(err, "there is no input %zu; the stream has %zu, counted from 0", aim.input,
                     inputs);
}

#endif
