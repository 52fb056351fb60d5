#include "inspect/report.h"

#include "base/utc.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void sb_say_text(sb_report *report, const char *text) {
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        sb_say(report, *c < ' ' || *c == 0x7f ? "\\x%02x" : "%c", *c);
}

bool sb_report_finish(sb_report *report) {
    return !report->failed && sb_output_flush(report->output, report->err);
}

void sb_json_open(sb_report *report, const char *name, char bracket) {
    sb_say(report, "%s", report->needs_comma ? ", " : "");
    if (name)
        sb_say(report, "\"%s\": ", name);
    sb_say(report, "%c", bracket);
    report->needs_comma = false;
}

void sb_json_close(sb_report *report, char bracket) {
    sb_say(report, "%c", bracket);
    report->needs_comma = true;
}

void sb_json_add(sb_report *report, const char *name, json_t *value) {
    json_t *container = name ? json_pack("{so}", name, value) : json_pack("[o]", value);
    char *text = json_dumps(container, JSON_EMBED);
    if (text)
        sb_say(report, "%s%s", report->needs_comma ? ", " : "", text);
    else if (!report->failed)
        report->failed = !sb_fail(report->err, "out of memory for the JSON report");
    report->needs_comma = true;
    free(text);
    json_decref(container);
}

void sb_json_count(sb_report *report, const char *name, sb_wide count) {
    sb_json_add(report, name, sb_json_ratio(sb_whole(count)));
}

json_t *sb_json_text(const char *text) {
    json_t *string = json_string(text);
    char *mended = string ? NULL : calloc(strlen(text) + 1, 3);
    if (!mended)
        return string;
    for (char *to = mended; *text; text++)
        to = *text & 0x80 ? mempcpy(to, "\xef\xbf\xbd", 3) : mempcpy(to, text, 1);
    string = json_string(mended);
    free(mended);
    return string;
}

json_t *sb_json_real(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *sb_json_ratio(sb_ratio value) {
    if (sb_is_whole(value) && value.num == (json_int_t)value.num)
        return json_integer((json_int_t)value.num);
    return sb_json_real(sb_to_double(value));
}

sb_text sb_date_at(const sb_header *header, sb_ratio index) {
    return sb_utc_text(sb_utc_after(header->epoch, sb_time_at(header, index)));
}
