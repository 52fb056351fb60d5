// Exact numbers, lists and dates as they are typed.
#include "base/number.h"
#include "base/utc.h"
#include "check.h"

#include <string.h>

static sb_error err;

static bool reads_as(const char *text, const char *exact, sb_unit unit) {
    sb_quantity q;
    return sb_parse_quantity(text, &q, &err) && !strcmp(sb_exact(q.value).text, exact) &&
           q.unit == unit;
}

static void check_numbers(void) {
    CHECK(reads_as("62.5MHz", "62500000", SB_HERTZ) && reads_as("800 MS/s", "800000000", SB_HERTZ));
    CHECK(reads_as("98M/1024", "765625/8", SB_NO_UNIT) && reads_as("-1e-3", "-1/1000", SB_NO_UNIT));
    CHECK(reads_as("48ms", "6/125", SB_SECONDS) && reads_as("1/3ms", "1/3000", SB_SECONDS));
    CHECK(reads_as("2^70", "1180591620717411303424", SB_NO_UNIT) &&
          reads_as("0x1F", "31", SB_NO_UNIT));
    CHECK(reads_as("100.0500000000000000000000000000000000000000000000", "2001/20", SB_NO_UNIT));
    static const char *const bad[] = {"",      "-",   ".",     "1/0", "1,5", "1e999",
                                      "2^128", "1MM", "1s/2s", "1ks", "nan"};
    for (size_t i = 0; i < SB_COUNT(bad); i++)
        CHECK(!sb_parse_quantity(bad[i], &(sb_quantity){0}, &err) && err.fault == SB_BAD_USAGE);
}

static void check_arithmetic(void) {
    for (int trial = 0; trial < 10000; trial++) {
        int64_t a = random_between(-99, 99), b = random_between(1, 99), c = random_between(-99, 99),
                d = random_between(1, 99);
        sb_ratio x = sb_fraction(a, b), y = sb_fraction(c, d);
        CHECK(sb_compare(x, y) == (a * d > c * b) - (a * d < c * b));
        CHECK(sb_equal(sb_sub(sb_add(x, y), y), x) && (!c || sb_equal(sb_div(sb_mul(x, y), y), x)));
    }
    sb_ratio huge = sb_whole((sb_wide)1 << 100);
    CHECK(!sb_has_value(sb_add(sb_mul(huge, huge), sb_whole(1))));
    // 10^18 sevenths of a turn are one seventh.
    double turns = sb_phase_turns(sb_phase_of(sb_fraction(1, 7)) * UINT64_C(1000000000000000000));
    CHECK(turns == 1.0 / 7);
}

static void check_lists(void) {
    sb_pool pool = {0};
    sb_list list;
    static const uint32_t expected[] = {0, 2, 5, 8, 3, 2};
    CHECK(sb_parse_list(&pool, "0,2-9:3,3-2", &list, &err) && list.count == SB_COUNT(expected));
    CHECK(!memcmp(list.items, expected, sizeof expected));
    CHECK(!sb_parse_list(&pool, "1-8:0", &list, &err) && !sb_parse_list(&pool, "1,", &list, &err));
    CHECK(!sb_parse_list(&pool, "0-99999999999", &list, &err));
    sb_pool_free(&pool);
}

static void check_dates(void) {
    sb_ratio time;
    CHECK(sb_parse_utc("2014-01-01T02:00:00.25+02:00", &time, &err));
    CHECK(sb_equal(time, sb_fraction((56658 - SB_UNIX_MJD) * INT64_C(86400) * 4 + 1, 4)));
    CHECK(!strcmp(sb_utc_text(time).text, "2014-01-01T00:00:00.25Z"));
    CHECK(!sb_parse_utc("2023-02-29", &time, &err) && sb_parse_utc("2024-02-29", &time, &err));
    int64_t eve = sb_utc_date(2016, 12, 31), new_year = eve + 86400;
    CHECK(sb_equal(sb_utc_elapsed(eve, sb_whole(new_year)), sb_whole(86401)));
    CHECK(sb_equal(sb_utc_after(eve, sb_whole(86401)), sb_whole(new_year)));
}

int main(void) {
    check_numbers();
    check_arithmetic();
    check_lists();
    check_dates();
    return 0;
}
