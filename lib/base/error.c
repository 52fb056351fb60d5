#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void format_line(char *line, size_t size, const char *format, va_list arguments) {
    vsnprintf(line, size, format, arguments);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
}

void sb_set_error(sb_error *err, sb_fault fault, const char *format, ...) {
    char line[SB_MESSAGE_BYTES]; // the arguments may quote the old message
    va_list arguments;
    va_start(arguments, format);
    format_line(line, sizeof line, format, arguments);
    va_end(arguments);
    err->fault = fault;
    memcpy(err->text, line, strlen(line) + 1);
}

void sb_prefix_error(sb_error *err, const char *format, ...) {
    char context[SB_MESSAGE_BYTES / 3];
    va_list arguments;
    va_start(arguments, format);
    format_line(context, sizeof context, format, arguments);
    va_end(arguments);
    sb_set_error(err, err->fault, "%s: %s", context, err->text);
}

static void say(const sb_log *log, const char *format, va_list arguments) {
    char line[SB_MESSAGE_BYTES];
    format_line(line, sizeof line, format, arguments);
    log->print(log->tool, line);
}

void sb_note(const sb_log *log, const char *format, ...) {
    if (!log || log->quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    say(log, format, arguments);
    va_end(arguments);
}

void sb_explain(const sb_log *log, const char *format, ...) {
    if (!log || !log->explain)
        return;
    va_list arguments;
    va_start(arguments, format);
    say(log, format, arguments);
    va_end(arguments);
}

sb_text sb_format(const char *format, ...) {
    sb_text result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}
