#include "base/utc.h"

#include <string.h>
#include <time.h>

int64_t sb_utc_date(int year, int month, int day) {
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    return timegm(&date);
}

// Takes one of the separators (unless there are none), then exactly so many digits.
static bool scan_field(const char **at, const char *separators, int digits, int *value) {
    const char *c = *at;
    if (*separators && !(*c && strchr(separators, *c++)))
        return false;
    int number = 0;
    for (int i = 0; i < digits; i++, c++) {
        if (*c < '0' || *c > '9')
            return false;
        number = 10 * number + *c - '0';
    }
    *at = c;
    *value = number;
    return true;
}

static sb_ratio scan_fraction(const char **at) {
    sb_wide num = 0, den = 1;
    if (**at == '.')
        for (++*at; **at >= '0' && **at <= '9' && den < INT64_MAX; ++*at) {
            num = 10 * num + (**at - '0');
            den *= 10;
        }
    return sb_fraction(num, den);
}

// Returns the zone's lead on UTC in seconds.
static int scan_zone(const char **at) {
    const char *c = *at;
    int hours, minutes;
    if (!scan_field(&c, "+-", 2, &hours) || !scan_field(&c, ":", 2, &minutes) || hours > 23 ||
        minutes > 59) {
        *at += **at == 'Z';
        return 0;
    }
    int sign = **at == '-' ? -1 : 1;
    *at = c;
    return sign * (3600 * hours + 60 * minutes);
}

bool sb_parse_utc(const char *text, sb_ratio *time, sb_error *err) {
    const char *at = text;
    int year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0;
    sb_ratio fraction = sb_whole(0);
    bool ok = scan_field(&at, "", 4, &year) && scan_field(&at, "-", 2, &month) &&
              scan_field(&at, "-", 2, &day);
    if (ok && scan_field(&at, "T -", 2, &hour)) {
        ok = scan_field(&at, ":", 2, &minute);
        if (ok && scan_field(&at, ":", 2, &second))
            fraction = scan_fraction(&at);
    }
    int zone = scan_zone(&at);
    if (!ok || *at)
        return sb_refuse(err, "'%.60s' is not a UTC time; write it like 2014-06-16T05:56:07.25",
                         text);
    int64_t midnight = sb_utc_date(year, month, day);
    if (year < 1 || month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 || second > 60 ||
        midnight >= sb_utc_date(year, month + 1, 1))
        return sb_refuse(err, "'%.60s' is not in the calendar; check the month, day and hour",
                         text);
    if (second == 60)
        return sb_refuse(err, "'%.60s' is inside a leap second; start a second earlier or later",
                         text);
    *time = sb_add(sb_whole(midnight + 3600 * hour + 60 * minute + second - zone), fraction);
    return true;
}

sb_text sb_utc_text(sb_ratio time) {
    sb_wide whole = sb_floor(time);
    time_t seconds = (time_t)whole;
    struct tm t;
    if (!sb_has_value(time) || whole < SB_MIN_EPOCH || whole > SB_MAX_EPOCH ||
        !gmtime_r(&seconds, &t))
        return sb_format("%.6g s after 1970", sb_to_double(time));
    sb_ratio rest = sb_sub(time, sb_whole(whole)), exact = sb_scale(rest, 1000000000000, 1);
    long long picoseconds = sb_has_value(exact) ? (long long)sb_floor(exact)
                                                : (long long)(sb_to_double(rest) * (1e12 - 1));
    sb_text fraction = sb_format(".%012lld", picoseconds);
    int length = 13;
    while (length > 1 && fraction.text[length - 1] == '0')
        length--;
    return sb_format("%04d-%02d-%02dT%02d:%02d:%02d%.*sZ", t.tm_year + 1900, t.tm_mon + 1,
                     t.tm_mday, t.tm_hour, t.tm_min, t.tm_sec, length > 1 ? length : 0,
                     fraction.text);
}

// The midnights that followed a leap second: 2006-01, 2009-01, 2012-07, 2015-07 and 2017-01.
static const int64_t leaps[] = {1136073600, 1230768000, 1341100800, 1435708800, 1483228800};

int sb_leap_seconds(int64_t time) {
    int count = 0;
    for (size_t i = 0; i < SB_COUNT(leaps); i++)
        count += time >= leaps[i];
    return count;
}

sb_ratio sb_utc_after(int64_t epoch, sb_ratio elapsed) {
    sb_ratio uniform = sb_add(sb_whole(epoch + sb_leap_seconds(epoch)), elapsed);
    int passed = 0;
    for (size_t i = 0; i < SB_COUNT(leaps); i++)
        passed += sb_floor(uniform) >= leaps[i] + (int64_t)i;
    return sb_sub(uniform, sb_whole(passed));
}

sb_ratio sb_utc_elapsed(int64_t epoch, sb_ratio time) {
    sb_wide second = SB_MAX(SB_MIN_EPOCH, SB_MIN(sb_floor(time), SB_MAX_EPOCH));
    int passed = sb_leap_seconds((int64_t)second) - sb_leap_seconds(epoch);
    return sb_add(time, sb_whole(passed - epoch));
}
