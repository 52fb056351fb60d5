// UTC dates, held as Unix time: seconds since 1970 with leap seconds left out.
#ifndef SB_BASE_UTC_H
#define SB_BASE_UTC_H

#include "base/ratio.h"

#define SB_DEFAULT_EPOCH INT64_C(946684800) // 2000-01-01
#define SB_MIN_EPOCH INT64_C(-62135596800)  // years 1 to 9999
#define SB_MAX_EPOCH INT64_C(253402300799)
enum { SB_UNIX_MJD = 40587 }; // the Modified Julian Date of 1970-01-01

// Midnight at the start of a Gregorian date; month and day count from 1.
int64_t sb_utc_date(int year, int month, int day);
// YYYY-MM-DD[Thh:mm[:ss[.fraction]]][Z|+hh:mm]; a space or a hyphen may stand for the T.
bool sb_parse_utc(const char *text, sb_ratio *time, sb_error *err);
// ISO 8601 with a Z; a fraction is rounded down to 12 digits, and left out when zero.
sb_text sb_utc_text(sb_ratio time);

// Leap seconds inserted between 2000-01-01 and this time.
int sb_leap_seconds(int64_t time);
// The UTC time that lies `elapsed` true seconds after `epoch`. A leap second reads as the one
// before it.
sb_ratio sb_utc_after(int64_t epoch, sb_ratio elapsed);
// The reverse: true seconds from `epoch` to `time`.
sb_ratio sb_utc_elapsed(int64_t epoch, sb_ratio time);

#endif
