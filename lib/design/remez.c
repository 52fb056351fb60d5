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

#define TOLERANCE 2e-4 // of the highest peak over the levelled error
#define LEAST_ERROR 1e-8
#define MOST_ERROR 0.5
#define MOST_DB 130 // of the length's worth; beyond, doubles cannot resolve the errors

enum { PASS, STOP };

typedef struct {
    sb_lowpass bands;
    double wanted[2], error[2]; // by band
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

// The multiple of the present errors that this reference can level.
static double level_of(const exchange *e, balance b) {
    return fabs(b.budget) / (b.cost[PASS] * e->error[PASS] + b.cost[STOP] * e->error[STOP]);
}

// Shares the budget so that the held band gets its error. True if that took only a small change,
// since a large one would leave the reference far behind.
static bool share_errors(exchange *e, balance b) {
    bool settled = true;
    if (e->wanted[PASS] || e->wanted[STOP]) {
        int held = e->wanted[PASS] ? PASS : STOP, other = !held;
        double budget = fabs(b.budget), least = fmin(LEAST_ERROR, e->wanted[held]);
        double free_error = (budget - b.cost[held] * e->wanted[held]) / b.cost[other];
        free_error = fmax(least, fmin(free_error, MOST_ERROR));
        double held_error = fmax(least, (budget - b.cost[other] * free_error) / b.cost[held]);
        double change = free_error / held_error / (e->error[other] / e->error[held]);
        settled = change > 0.25 && change < 4;
        e->error[other] *= fmax(0.25, fmin(change, 4));
    }
    double level = level_of(e, b);
    e->error[PASS] *= level;
    e->error[STOP] *= level;
    return settled;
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

static void add_peak(void *context, sb_point peak) {
    exchange *e = context;
    if (e->peak_count < e->peak_capacity && even_factor(e, peak.x))
        e->peaks[e->peak_count++] =
            (sb_point){peak.x, shortfall(e, peak.x) / e->error[band_of(e, peak.x)]};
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

// Guesses the errors from the length, and starts the reference. Of the ways to share its points
// between the bands, the best levels the largest error.
static void start(exchange *e, double worth_db) {
    double mean = sb_from_db(-worth_db - 16);
    for (int band = PASS; band <= STOP; band++) {
        double guess = e->wanted[!band] ? mean * mean / e->wanted[!band] : mean;
        e->error[band] =
            e->wanted[band] ? e->wanted[band] : fmax(LEAST_ERROR, fmin(guess, MOST_ERROR));
    }
    sb_charge charge;
    sb_spread_charge(&charge, e->bands.pass, e->bands.stop);
    size_t count = e->polynomial.count;
    bool even = e->response.length % 2 == 0;
    // A band gains a point for every 25 dB or so by which its error is the smaller.
    double guess = 1 + sb_passband_share(&charge) * (count - 2) +
                   sb_to_db(e->error[STOP] / e->error[PASS]) / 50;
    size_t first = (size_t)fmax(1, fmin(rint(guess), count - 1)), best = first;
    double highest = 0;
    for (int direction = 1; direction >= -1 && best == first; direction -= 2)
        for (size_t in_pass = first - (direction < 0); in_pass && in_pass < count;
             in_pass += direction) {
            sb_place_reference(&charge, even, in_pass, count, e->reference);
            double level = level_of(e, weigh_reference(e));
            if (!(level > highest))
                break;
            highest = level;
            best = in_pass;
        }
    sb_place_reference(&charge, even, best, count, e->reference);
}

// Spends taps that would push the errors out of reach on a narrower transition. Gives their worth.
static double narrow_transition(sb_lowpass *bands, size_t length) {
    // A stopband needs some width to hold its points.
    bands->stop = fmin(bands->stop, 0.5 - fmin(0.01 / length, (0.5 - bands->pass) / 100));
    for (;;) {
        double worth_db = sb_db_per_tap(bands->pass, bands->stop) * (length - 1);
        if (!(worth_db > MOST_DB))
            return worth_db;
        double cut = (bands->stop - bands->pass) / 100;
        bands->pass += bands->cic_stages ? 0 : cut;
        bands->stop -= cut;
    }
}

static bool allocate(exchange *e, size_t length, sb_pool *pool, sb_error *err) {
    size_t count = (length + 1) / 2 + 1;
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
    start(e, narrow_transition(&e->bands, e->response.length));
    for (int round = 0; round < MOST_ROUNDS; round++) {
        balance b = weigh_reference(e);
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
    exchange e = {task->bands, {task->pass_error, task->stop_error}, .taps = taps};
    sb_pool scratch = {0};
    memset(taps, 0, length * sizeof *taps);
    bool ok = allocate(&e, length, &scratch, err) && converge(&e, err);
    sb_pool_free(&scratch);
    return ok;
}
