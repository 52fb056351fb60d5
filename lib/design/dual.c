// Each branch is a small least-squares problem A g = e of its own, with a row of A for each l. Its
// damped solution is g = A' z, where (A A' + damping) z = e, and A A' is a band matrix.
#include "design/dual.h"

#include <math.h>

// Lengths are tried on PROBES branches. Of more than KNOTS branches, most are interpolated.
enum { TRIALS = 8, PROBES = 8, KNOTS = 256 };

#define AIM 1e-9    // the error's power at which g is long enough: 90 dB
#define GROWTH 1.25 // of each length over the last, starting from that of h
// Without damping g would buy accuracy with its stopband, and a channel that is changed on the way
// would spread far. It leaves an error of its own size, so it falls as g grows.
#define FIRST_DAMPING 3e-6
#define DAMPING_FALL 3
// In multiplications: g grows no further, or the filter is refused.
#define PATIENT_WORK 2e9
#define MOST_WORK 2e10

// The entries of a row of A that are not 0: those from `first` to before `end`.
typedef struct {
    const double *entries;
    size_t first, end;
} row;

typedef struct {
    size_t hop, period;
    size_t h_length, h_depth;
    const double *h; // branch by branch
    size_t band;     // rows further apart than this do not overlap
    double damping;

    size_t length, depth; // of g
    size_t middle, count; // the row with l = 0, and all rows
    row *rows;
    double *factor; // of the band matrix: entry (i, k) is factor[(i + 1) * band + k]
    double *z;
} problem;

static double dot(const double *a, const double *b, size_t count) {
    double sums[2] = {count % 2 ? a[count - 1] * b[count - 1] : 0};
    for (size_t i = 0; i + 1 < count; i += 2) {
        sums[0] += a[i] * b[i];
        sums[1] += a[i + 1] * b[i + 1];
    }
    return sums[0] + sums[1];
}

static double overlap(row a, row b) {
    size_t first = SB_MAX(a.first, b.first), end = SB_MIN(a.end, b.end);
    return first < end
               ? dot(a.entries + (first - a.first), b.entries + (first - b.first), end - first)
               : 0;
}

static size_t branch_taps(const problem *p, size_t branch) {
    return (p->length - branch + p->hop - 1) / p->hop;
}

static void find_rows(const problem *p, size_t branch) {
    int64_t hop = (int64_t)p->hop, taps = (int64_t)branch_taps(p, branch);
    // The tap of h that meets the branch's first tap, made positive by a whole number of hops.
    int64_t at = (int64_t)(branch + p->middle * p->period - (p->length - p->h_length) / 2);
    int64_t lift = (int64_t)(p->count * p->period + p->length) / hop + 1;
    for (size_t l = 0; l < p->count; l++, at -= (int64_t)p->period) {
        int64_t skipped = (at + lift * hop) / hop - lift;
        int64_t first = SB_MAX(-skipped, 0), end = SB_MIN((int64_t)p->h_depth - skipped, taps);
        const double *entries = p->h + (size_t)(at - skipped * hop) * p->h_depth;
        p->rows[l] =
            first < end ? (row){entries + first + skipped, (size_t)first, (size_t)end} : (row){0};
    }
}

static double *factor_row(const problem *p, size_t i) {
    return p->factor + (i + 1) * p->band;
}

// By Cholesky's method.
static void solve(const problem *p, size_t branch, double *g) {
    double *z = p->z;
    find_rows(p, branch);
    for (size_t i = 0; i < p->count; i++) {
        size_t from = i - SB_MIN(i, p->band);
        double *lower = factor_row(p, i);
        for (size_t k = from; k <= i; k++) {
            const double *above = factor_row(p, k);
            double rest =
                overlap(p->rows[i], p->rows[k]) - dot(lower + from, above + from, k - from);
            lower[k] = k < i ? rest / above[k] : sqrt(rest + p->damping);
        }
        z[i] = ((i == p->middle) - dot(lower + from, z + from, i - from)) / lower[i];
    }
    for (size_t t = 0; t < p->depth; t++)
        g[t] = 0;
    for (size_t i = p->count; i--;) {
        z[i] /= factor_row(p, i)[i];
        for (size_t k = i - SB_MIN(i, p->band); k < i; k++)
            z[k] -= factor_row(p, i)[k] * z[i];
        for (size_t t = p->rows[i].first; t < p->rows[i].end; t++)
            g[t] += z[i] * p->rows[i].entries[t - p->rows[i].first];
    }
}

// |A g - e|^2
static double error_of(const problem *p, size_t branch, const double *g) {
    double error = 0;
    find_rows(p, branch);
    for (size_t l = 0; l < p->count; l++) {
        double miss = overlap(p->rows[l], (row){g, 0, p->depth}) - (l == p->middle);
        error += miss * miss;
    }
    return error;
}

// Whole branches are the fastest to run, but the two centres have to meet.
static bool lengthen(problem *p, sb_pool *scratch, sb_error *err) {
    p->length = sb_round_up((size_t)(GROWTH * (double)p->length) + 1, p->hop);
    if ((p->length - p->h_length) % 2)
        p->length = p->hop % 2 ? p->length + p->hop : p->length - 1;
    p->depth = branch_taps(p, 0);
    p->middle = (p->length + p->h_length) / 2 / p->period;
    p->count = 2 * p->middle + 1;
    return (p->rows = sb_alloc(scratch, p->count, sizeof *p->rows, err)) &&
           (p->factor = sb_alloc(scratch, p->count, (p->band + 1) * sizeof *p->factor, err)) &&
           (p->z = sb_alloc(scratch, p->count, sizeof *p->z, err));
}

// Roughly, for the next length.
static double work_of(const problem *p) {
    double rows = (GROWTH * (double)p->length + (double)p->h_length) / (double)p->period;
    return (double)SB_MIN(p->hop, KNOTS) * rows * (double)p->band * (double)p->h_depth;
}

static bool choose_length(problem *p, sb_pool *scratch, sb_error *err) {
    size_t probes = SB_MIN(p->hop, PROBES);
    for (int trial = 1;; trial++, p->damping /= DAMPING_FALL) {
        double *g, error = 0;
        if (!lengthen(p, scratch, err) || !(g = sb_alloc(scratch, p->depth, sizeof *g, err)))
            return false;
        for (size_t i = 0; i < probes; i++) {
            size_t branch = (2 * i + 1) * p->hop / (2 * probes);
            solve(p, branch, g);
            error += error_of(p, branch, g) / (double)probes;
        }
        if (error <= AIM || trial == TRIALS || work_of(p) > PATIENT_WORK)
            return true;
    }
}

// Fills the branches between two that are solved, and returns the sum of their errors.
static double fill_between(const problem *p, size_t left, size_t right, double *branches) {
    const double *a = branches + left * p->depth, *b = branches + right * p->depth;
    double allowed = fmax(AIM, error_of(p, left, a) + error_of(p, right, b)), sum = 0;
    for (size_t branch = left + 1; branch < right; branch++) {
        double *g = branches + branch * p->depth;
        double share = (double)(branch - left) / (double)(right - left);
        for (size_t t = 0; t < branch_taps(p, branch); t++)
            g[t] = a[t] + share * (b[t] - a[t]);
        double error = error_of(p, branch, g);
        if (error > allowed) {
            solve(p, branch, g);
            error = error_of(p, branch, g);
        }
        sum += error;
    }
    return sum;
}

static bool solve_all(const problem *p, sb_dual *dual, sb_pool *pool, sb_error *err) {
    double *branches = sb_alloc(pool, p->hop, p->depth * sizeof *branches, err), error = 0;
    if (!branches)
        return false;
    size_t stride = (p->hop + KNOTS - 1) / KNOTS;
    for (size_t left = 0, right = 0;; left = right, right = SB_MIN(right + stride, p->hop - 1)) {
        solve(p, right, branches + right * p->depth);
        error += error_of(p, right, branches + right * p->depth);
        error += fill_between(p, left, right, branches);
        if (right == p->hop - 1)
            break;
    }
    *dual = (sb_dual){p->length, p->depth, branches, -10 * log10(error / (double)p->hop)};
    return true;
}

bool sb_design_dual(const sb_taps *taps, size_t hop, size_t period, sb_dual *dual, sb_pool *pool,
                    sb_error *err) {
    double energy = dot(taps->values, taps->values, taps->count);
    problem p = {.hop = hop,
                 .period = period,
                 .h_length = taps->count,
                 .h_depth = (taps->count + hop - 1) / hop,
                 .band = (taps->count - 1) / period,
                 .damping = FIRST_DAMPING * energy / (double)hop,
                 .length = taps->count};
    if (!isnormal(p.damping))
        return sb_fail(err, "the taps of the analysis have no gain to undo; use other taps");
    if (work_of(&p) > MOST_WORK)
        return sb_fail(err, "%zu taps on each branch are too many to invert; give ospfb fewer",
                       p.band + 1);
    sb_pool scratch = {0};
    double *h = sb_alloc(&scratch, hop, p.h_depth * sizeof *h, err);
    for (size_t n = 0; h && n < taps->count; n++)
        h[n % hop * p.h_depth + n / hop] = taps->values[n];
    p.h = h;
    bool ok = h && choose_length(&p, &scratch, err) && solve_all(&p, dual, pool, err);
    sb_pool_free(&scratch);
    return ok;
}
