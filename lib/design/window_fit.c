#include "design/window_fit.h"

#include "design/peaks.h"
#include "design/portable.h"

#include <math.h>

enum { FITTING_TAPS = 256, PREDICTING_TAPS = 8192, LEVEL_STEPS = 15, CUTOFF_STEPS = 11 };
// The range of the search, in dB.
enum { LOWEST_LEVEL = 14, AMPLE_LEVEL = 160, SPARE_LEVEL = 20 };

#define MODEL_ERROR 0.1 // dB by which a prediction errs on the safe side

typedef struct {
    const sb_spec *spec;
    sb_lowpass bands;
    sb_sinc sinc;
    sb_response response;
    double *taps;
    sb_pool pool;
    sb_error *err;
    bool ok;
} model;

// The frequency that lies as far through one transition band as this one does through another.
static double carry_over(double frequency, const sb_lowpass *from, const sb_lowpass *to) {
    return to->pass + (frequency - from->pass) / (from->stop - from->pass) * (to->stop - to->pass);
}

static model make_model(const sb_sinc *sinc, size_t length, const sb_lowpass *bands,
                        size_t most_taps, sb_error *err) {
    model m = {.bands = *bands, .sinc = *sinc, .err = err};
    if (length > most_taps) {
        // Bands too wide to scale are far longer than any ripple, so they can be cut short.
        double scale = (length - 1.0) / (most_taps - 1.0);
        m.bands.pass = fmin(bands->pass * scale, 0.2);
        m.bands.stop = m.bands.pass + fmin((bands->stop - bands->pass) * scale, 0.2);
        m.sinc.cutoff = carry_over(sinc->cutoff, bands, &m.bands);
        length = most_taps;
    }
    m.taps = sb_alloc(&m.pool, length, sizeof *m.taps, err);
    m.ok = m.taps && sb_response_init(&m.response, length, &m.pool, err);
    return m;
}

static sb_filter_figures measure(model *m) {
    m->ok = m->ok && sb_windowed_sinc(&m->sinc, m->taps, m->response.length, m->err);
    if (!m->ok)
        return (sb_filter_figures){0};
    sb_response_set(&m->response, m->taps);
    return sb_measure(&m->response, &m->bands);
}

// A lower cutoff buys rejection with ripple. That is worth a search only for Dolph's window, whose
// two errors differ, and only when both have goals.
static bool trades_cutoff(const sb_spec *spec) {
    return spec->window == SB_WINDOW_DOLPH && !spec->cutoff && spec->ripple.db && spec->atten.db;
}

static double merit_of_cutoff(void *context, double cutoff) {
    model *m = context;
    m->sinc.cutoff = cutoff;
    sb_filter_figures figures = measure(m);
    return fmin(figures.atten - m->spec->atten.db, sb_to_db(m->spec->ripple.db / figures.ripple));
}

// Leaves the level in the model, with its best cutoff.
static double merit_of_level(void *context, double level) {
    model *m = context;
    m->sinc.level = level;
    if (!trades_cutoff(m->spec))
        return measure(m).atten;
    double quarter = (m->bands.stop - m->bands.pass) / 4;
    sb_point best = sb_find_top(merit_of_cutoff, m, m->bands.pass + quarter,
                                m->bands.stop - quarter, CUTOFF_STEPS);
    m->sinc.cutoff = best.x;
    return best.y;
}

bool sb_fit_sinc(const sb_spec *spec, size_t length, sb_sinc *sinc, sb_error *err) {
    const sb_lowpass *bands = &spec->bands;
    *sinc = (sb_sinc){spec->window ? spec->window : SB_WINDOW_KAISER, spec->atten.db,
                      spec->cutoff ? spec->cutoff : (bands->pass + bands->stop) / 2};
    if (!bands->stop || !sb_window_has_level(sinc->window))
        return true;
    model m = make_model(sinc, length, bands, FITTING_TAPS, err);
    m.spec = spec;
    double highest = fmax(AMPLE_LEVEL, spec->atten.db + SPARE_LEVEL);
    double level = sb_find_top(merit_of_level, &m, LOWEST_LEVEL, highest, LEVEL_STEPS).x;
    sinc->level = fmax(level, spec->least_level);
    if (trades_cutoff(spec)) {
        merit_of_level(&m, level);
        sinc->cutoff = carry_over(m.sinc.cutoff, &m.bands, bands);
    }
    sb_pool_free(&m.pool);
    return m.ok;
}

bool sb_predict_sinc(const sb_sinc *sinc, size_t length, const sb_lowpass *bands,
                     sb_filter_figures *figures, sb_error *err) {
    model m = make_model(sinc, length, bands, PREDICTING_TAPS, err);
    *figures = measure(&m);
    figures->ripple *= sb_from_db(MODEL_ERROR);
    figures->atten -= MODEL_ERROR;
    figures->pass = bands->pass;
    figures->stop = bands->stop;
    sb_pool_free(&m.pool);
    return m.ok;
}
