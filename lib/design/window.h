// Symmetric windows, and the low-pass filters made from them.
#ifndef SB_DESIGN_WINDOW_H
#define SB_DESIGN_WINDOW_H

#include "design/taps.h"

// In the order of sb_window, from SB_WINDOW_RECTANGULAR; ends in NULL.
extern const char *const sb_window_names[];

typedef struct {
    sb_window window;
    // In dB. Kaiser: the rejection that his formula turns into beta. Dolph: the window's sidelobes.
    double level;
    double cutoff; // cycles per sample
} sb_sinc;

static inline bool sb_window_has_level(sb_window window) {
    return window == SB_WINDOW_KAISER || window == SB_WINDOW_DOLPH;
}

double sb_kaiser_beta(double level);
// From the middle of the main lobe to its first null, in units of 1 / length.
double sb_main_lobe(const sb_sinc *sinc);
// A sinc under the window, with a sum of 1.
bool sb_windowed_sinc(const sb_sinc *sinc, double *taps, size_t length, sb_error *err);

#endif
