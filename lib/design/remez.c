#include "design/remez.h"

#include "design/barycentric.h"
#include "design/peaks.h"
#include "design/portable.h"
#include "design/reference.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The amplitude is a polynomial in y = sin^2(pi f), times cos(pi f) if the length is even. Each
// round solves for a correction to the taps, not for the taps: rounding errors, which the
// transition band magnifies by 1 / error, then shrink along with the corrections.

enum { MOST_ROUNDS = 100 };

#define TOLERANCE 5e-4 // of the highest peak over the levelled error
#define MOST_ERROR 0.5 // beyond which a band is of no use
#define FREE_DB 15.5   // by which errors are lower than the length alone is worth

enum { PASS, STOP };

typedef struct {
    sb_lowpass bands;
    int held; // the band whose error is to be `held_error`, unless that is 0
    double held_error, least_error;
    double error[2]; // by band
    double *taps;
    sb_response response;
    sb_fourier fourier;
    double *reference, *correction;
    sb_barycentric polynomial;
    sb_point *peaks; // of the error, relative to the levelled one
    size_t peak_count, peak_capacity;
} exchange;

static int band_of(const exchange *e, double f) {
    return f < e->bands.stop ? PASS : STOP;
}

// What errors are relative to.
static double scale_at(const exchange *e, double f) {
    return band_of(e, f) == PASS ? sb_passband_target(&e->bands, f) : 1;
}

static double shortfall(const exchange *e, double f) {
    return (band_of(e, f) == PASS) - sb_response_amplitude(&e->response, f) / scale_at(e, f);
}

static double even_factor(const exchange *e, double f) {
    return e->response.length % 2 ? 1 : sb_cos_turns(f / 2);
}

static double variable(double f) {
    double sine = sb_sin_turns(f / 2);
    return sine * sine;
}

// Errors that alternate over the reference obey: cost[PASS] * error + cost[STOP] * error = budget.
typedef struct {
    double budget, cost[2];
} balance;

static balance weigh_reference(const exchange *e) {
    const sb_barycentric *polynomial = &e->polynomial;
    for (size_t k = 0; k < polynomial->count; k++)
        polynomial->nodes[k] = variable(e->reference[k]);
    sb_weigh_nodes(polynomial);
    balance b = {0};
    for (size_t k = 0; k < polynomial->count; k++) {
        double f = e->reference[k];
        double weight = polynomial->weights[k] * scale_at(e, f) / even_factor(e, f);
        b.budget += weight * shortfall(e, f);
        b.cost[band_of(e, f)] += fabs(weight);
    }
    return b;
}

// The least error that the other band can have, on this reference and so on any, with one held.
static double free_error(const exchange *e, balance b) {
    return (fabs(b.budget) - b.cost[e->held] * e->held_error) / b.cost[!e->held];
}

// Shares the budget so that the held band gets its error. True if that took only a small change,
// since a large one would leave the reference far behind.
static bool share_errors(exchange *e, balance b) {
    double budget = fabs(b.budget), change = 1;
    if (e->held_error) {
        int held = e->held, other = !held;
        double ratio = free_error(e, b) / e->held_error, least = e->least_error;
        if (!(ratio * e->held_error > least))
            ratio = least / fmax(least, (budget - b.cost[other] * least) / b.cost[held]);
        change = ratio / (e->error[other] / e->error[held]);
        e->error[other] *= fmax(0.25, fmin(change, 4));
    }
    double level = budget / (b.cost[PASS] * e->error[PASS] + b.cost[STOP] * e->error[STOP]);
    e->error[PASS] *= level;
    e->error[STOP] *= level;
    return change > 0.25 && change < 4;
}

static void correct_taps(const exchange *e, balance b) {
    const sb_barycentric *polynomial = &e->polynomial;
    for (size_t k = 0; k < polynomial->count; k++) {
        double f = e->reference[k];
        double left = copysign(e->error[band_of(e, f)], polynomial->weights[k] * b.budget);
        polynomial->values[k] = (shortfall(e, f) - left) * scale_at(e, f) / even_factor(e, f);
    }
    for (size_t j = 0; j <= e->fourier.size / 2; j++) {
        double f = (double)j / e->fourier.size, factor = even_factor(e, f);
        e->correction[j] = factor ? factor * sb_interpolate(polynomial, variable(f)) : 0;
    }
    sb_add_symmetric_taps(&e->fourier, e->correction, e->taps, e->response.length);
    sb_response_set(&e->response, e->taps);
}

static double error_size(void *context, double f) {
    return fabs(shortfall(context, f));
}

static double add_peak(void *context, sb_point peak) {
    exchange *e = context;
    if (e->peak_count < e->peak_capacity && even_factor(e, peak.x))
        e->peaks[e->peak_count++] =
            (sb_point){peak.x, shortfall(e, peak.x) / e->error[band_of(e, peak.x)]};
    return 0;
}

static int by_frequency(const void *a, const void *b) {
    double left = ((const sb_point *)a)->x, right = ((const sb_point *)b)->x;
    return (left > right) - (left < right);
}

// Lists the highest peak of each run of one sign, and gives the highest of all.
static double find_peaks(exchange *e) {
    e->peak_count = 0;
    // The old reference alternates, so with it there are enough, however narrow a lobe may be.
    for (size_t k = 0; k < e->polynomial.count; k++)
        add_peak(e, (sb_point){e->reference[k]});
    sb_visit_peaks(error_size, e, 0, e->bands.pass, e->response.length, add_peak);
    sb_visit_peaks(error_size, e, e->bands.stop, 0.5, e->response.length, add_peak);
    qsort(e->peaks, e->peak_count, sizeof *e->peaks, by_frequency);
    size_t kept = 0;
    double highest = 0;
    for (size_t i = 0; i < e->peak_count; i++) {
        sb_point peak = e->peaks[i];
        if (!kept || (peak.y < 0) != (e->peaks[kept - 1].y < 0))
            e->peaks[kept++] = peak;
        else if (fabs(peak.y) > fabs(e->peaks[kept - 1].y))
            e->peaks[kept - 1] = peak;
        if (!(fabs(peak.y) <= highest))
            highest = fabs(peak.y);
    }
    e->peak_count = kept;
    return highest;
}

// Drops the lowest peaks, an end or two neighbours at a time, so that the rest still alternate.
static void choose_reference(exchange *e) {
    sb_point *peaks = e->peaks;
    size_t count = e->peak_count, needed = e->polynomial.count;
    while (count > needed) {
        size_t lowest = fabs(peaks[0].y) < fabs(peaks[count - 1].y) ? 0 : count - 1, dropped = 1;
        for (size_t i = 1; count > needed + 1 && i < count - 1; i++)
            if (fabs(peaks[i].y) < fabs(peaks[lowest].y))
                lowest = i;
        if (lowest && lowest < count - 1) {
            lowest -= fabs(peaks[lowest - 1].y) < fabs(peaks[lowest + 1].y);
            dropped = 2;
        }
        count -= dropped;
        memmove(peaks + lowest, peaks + lowest + dropped, (count - lowest) * sizeof *peaks);
    }
    for (size_t k = 0; count == needed && k < count; k++)
        e->reference[k] = peaks[k].x;
}

// Spends taps that would push the errors out of reach on a narrower transition. Gives their worth.
static double narrow_transition(sb_lowpass *bands, size_t length, double most_db) {
    // A stopband needs some width to hold its points.
    bands->stop = fmin(bands->stop, 0.5 - fmin(0.01 / length, (0.5 - bands->pass) / 100));
    for (;;) {
        double worth_db = sb_db_per_tap(bands->pass, bands->stop) * (length - 1);
        if (!(worth_db > most_db))
            return worth_db;
        double cut = (bands->stop - bands->pass) / 100;
        bands->pass += bands->cic_stages ? 0 : cut;
        bands->stop -= cut;
    }
}

// Guesses the errors from what the length is worth, and the reference from those.
static void start(exchange *e) {
    size_t length = e->response.length;
    double worth_db = narrow_transition(&e->bands, length, -sb_to_db(e->least_error) - FREE_DB);
    double mean = sb_from_db(-worth_db - FREE_DB);
    e->error[PASS] = e->error[STOP] = mean;
    if (e->held_error) {
        e->error[e->held] = fmin(e->held_error, mean * mean / e->least_error);
        e->error[!e->held] = fmin(mean * mean / e->error[e->held], MOST_ERROR);
    }
    sb_guess_reference(e->bands.pass, e->bands.stop, sb_to_db(e->error[PASS] / e->error[STOP]),
                       length, e->reference);
}

static bool allocate(exchange *e, size_t length, sb_pool *pool, sb_error *err) {
    size_t count = sb_reference_count(length);
    if (!sb_response_init(&e->response, length, pool, err) ||
        !sb_fourier_init(&e->fourier, length, pool, err))
        return false;
    double *area = sb_alloc(pool, 4 * count + e->fourier.size / 2 + 1, sizeof *area, err);
    if (!area)
        return false;
    e->polynomial = (sb_barycentric){count, area, area + count, area + 2 * count};
    e->reference = area + 3 * count;
    e->correction = area + 4 * count;
    e->peak_capacity = 4 * count + 64;
    e->peaks = sb_alloc(pool, e->peak_capacity, sizeof *e->peaks, err);
    return e->peaks;
}

static bool converge(exchange *e, sb_error *err) {
    start(e);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        balance b = weigh_reference(e);
        if (e->held_error && free_error(e, b) > MOST_ERROR) {
            e->held_error = 0;
            return converge(e, err);
        }
        bool settled = share_errors(e, b);
        correct_taps(e, b);
        double highest = find_peaks(e);
        if (settled && highest < 1 + TOLERANCE)
            return true;
        if (!isfinite(highest))
            break;
        choose_reference(e);
    }
    return sb_refuse(err, "the Remez exchange did not converge for %zu taps; use --method kaiser",
                     e->response.length);
}

bool sb_remez(const sb_remez_task *task, double *taps, size_t length, sb_error *err) {
    exchange e = {.bands = task->bands,
                  .held = task->pass_error ? PASS : STOP,
                  .held_error = task->pass_error ? task->pass_error : task->stop_error,
                  .least_error = task->least_error,
                  .taps = taps};
    sb_pool scratch = {0};
    memset(taps, 0, length * sizeof *taps);
    bool ok = allocate(&e, length, &scratch, err) && converge(&e, err);
    sb_pool_free(&scratch);
    return ok;
}
