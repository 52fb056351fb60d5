// Tones, combs, chirps, impulses and DC, each as a function of the index alone.
#ifndef SB_STAGE_WAVEFORM_H
#define SB_STAGE_WAVEFORM_H

#include "kernel/wave.h"
#include "stage/oscillator.h"
#include "stage/signal.h"
#include "stream/stage.h"

enum { SB_WAVEFORM_STEPS = 2048 }; // the most that one call gives

// A comb is sum over k of exp(j k a), which is exp(j k0 a) sin(n a/2) / sin(a/2) for n tones
// centred on k0.
typedef struct {
    sb_phase start, step; // of a/2
    int64_t tones, twice_center;
} sb_comb;

// Time counts in ticks, of which both a sample and a sweep last a whole number. At tick q of sweep
// n the phase is per_sweep n + linear q + square q^2.
typedef struct {
    sb_wide start; // the tick of index 0
    int64_t sample, sweep;
    sb_phase per_sweep, linear, square;
} sb_chirp;

typedef struct {
    sb_signal signal;
    const sb_wave_kernels *kernels;
    sb_oscillator tone;
    sb_comb comb;
    sb_chirp chirp;
    const float *table; // if it repeats soon: one period and SB_WAVEFORM_STEPS more
    int64_t period;
} sb_waveform;

// Completes a waveform whose `signal` and `kernels` are set, for the stage's output.
bool sb_waveform_init(sb_waveform *waveform, const sb_stage *stage, sb_error *err);
// Gives re, im at unit amplitude for indices [first, first + count), perhaps by filling `room`.
const float *sb_waveform_at(const sb_waveform *waveform, int64_t first, size_t count, float *room);

#endif
