// Writing reports, as text or JSON. The first failure is remembered, so only the end is checked.
#ifndef SB_INSPECT_REPORT_H
#define SB_INSPECT_REPORT_H

#include "base/output.h"
#include "stream/header.h"

#include <jansson.h>

// Starts as {output, err}.
typedef struct {
    sb_output *output;
    sb_error *err;
    bool failed, needs_comma;
} sb_report;

#define sb_say(report, ...)                                                                        \
    ((report)->failed =                                                                            \
         (report)->failed || !sb_output_printf((report)->output, (report)->err, __VA_ARGS__))

// Text from outside, with its control characters written as \xNN.
void sb_say_text(sb_report *report, const char *text);
// Flushes, and tells whether everything was written.
bool sb_report_finish(sb_report *report);

// JSON goes out piece by piece, so that a list of a million channels is never held in memory.
// The name is NULL at the top and inside an array; the bracket is one of { [ ] }.
void sb_json_open(sb_report *report, const char *name, char bracket);
void sb_json_close(sb_report *report, char bracket);
// Writes a value, and frees it.
void sb_json_add(sb_report *report, const char *name, json_t *value);
void sb_json_count(sb_report *report, const char *name, sb_wide count);

// In text that is not UTF-8, each byte above 127 becomes U+FFFD.
json_t *sb_json_text(const char *text);
// null unless it is finite.
json_t *sb_json_real(double value);
json_t *sb_json_ratio(sb_ratio value);

// The UTC date of an index.
sb_text sb_date_at(const sb_header *header, sb_ratio index);

#endif
