// The designer's own arithmetic against libm and the defining sums, and Remez on awkward bands.
#include "check.h"

#include "design/portable.h"
#include "design/remez.h"

#include <math.h>

enum { MOST_TAPS = 200 };

static void elementary_functions_agree_with_libm(void) {
    for (int i = 0; i < 10000; i++) {
        double turns = 3.0 * random_float(), db = 300.0 * random_float();
        CHECK(fabs(sb_sin_turns(turns) - sin(2 * M_PI * turns)) < 1e-14);
        CHECK(fabs(sb_cos_turns(turns) - cos(2 * M_PI * turns)) < 1e-14);
        CHECK(fabs(sb_from_db(db) / pow(10, db / 20) - 1) < 1e-13);
        CHECK(fabs(sb_to_db(pow(10, db / 20)) - db) < 1e-12);
    }
    CHECK(sb_sin_turns(-7.5) == 0 && sb_cos_turns(0.25) == 0 && sb_cos_turns(1e6) == 1);
    CHECK(sb_to_db(1) == 0 && sb_to_db(0) == -INFINITY);
}

static double direct_gain(const double *taps, size_t length, double frequency) {
    double re = 0, im = 0;
    for (size_t i = 0; i < length; i++) {
        re += taps[i] * cos(2 * M_PI * frequency * i);
        im += taps[i] * sin(2 * M_PI * frequency * i);
    }
    return hypot(re, im);
}

static void a_response_is_the_defining_sum(void) {
    size_t length = (size_t)random_between(1, MOST_TAPS);
    double taps[MOST_TAPS];
    for (size_t i = 0; i < length; i++)
        taps[i] = random_float();
    sb_pool pool = {0};
    sb_error err;
    sb_response response;
    CHECK(sb_response_init(&response, length, &pool, &err));
    sb_response_set(&response, taps);
    double peak = sb_response_peak(&response, 0, 0.5);
    for (int i = 0; i < 200; i++) {
        double frequency = random_float(), gain = direct_gain(taps, length, frequency);
        CHECK(fabs(sb_response_gain(&response, frequency) - gain) < 1e-8);
        CHECK(gain < peak * 1.0001);
    }
    sb_pool_free(&pool);
}

// Spread evenly over six decades below 1.
static double random_small(void) {
    return pow(10, -6 * fabsf(random_float()));
}

static double band_error(const double *taps, size_t length, double low, double high, double goal) {
    double error = 0;
    for (int i = 0; i <= 40; i++)
        error = fmax(error, fabs(direct_gain(taps, length, low + (high - low) * i / 40) - goal));
    return error;
}

static void remez_converges_on_any_bands(void) {
    size_t length = (size_t)random_between(1, random_bits() % 2 ? 20 : MOST_TAPS);
    double width = fmin(0.45, (0.01 + 12 * fabsf(random_float())) / length);
    double places[] = {fabsf(random_float()), random_small(), 1 - random_small()};
    double pass = (0.5 - width) * places[random_bits() % 3], stop = pass + width;
    sb_remez_task task = {{pass, stop}, .least_error = 1e-8};
    double taps[MOST_TAPS];
    sb_error err;
    CHECK(sb_remez(&task, taps, length, &err));
    double equal =
        fmax(band_error(taps, length, 0, pass, 1), band_error(taps, length, stop, 0.5, 0));

    // More error in one band can always be had, and leaves no more in the other.
    bool in_pass = random_bits() % 2;
    double *held = in_pass ? &task.pass_error : &task.stop_error;
    *held = fmax(2 * equal, 1e-7);
    CHECK(sb_remez(&task, taps, length, &err));
    CHECK(band_error(taps, length, 0, pass, 1) < 1.01 * (in_pass ? *held : fmax(equal, 1e-7)));
    CHECK(band_error(taps, length, stop, 0.5, 0) < 1.01 * (in_pass ? fmax(equal, 1e-7) : *held));

    *held = random_small() / 10;
    CHECK(sb_remez(&task, taps, length, &err));
}

int main(void) {
    elementary_functions_agree_with_libm();
    for (int i = 0; i < 20; i++)
        a_response_is_the_defining_sum();
    for (int i = 0; i < 300; i++)
        remez_converges_on_any_bands();
    return 0;
}
