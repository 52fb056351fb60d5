// Errors and messages. The library never prints or exits: it fills an sb_error and returns false
// (or NULL), and sends remarks to an sb_log.
#ifndef SB_BASE_ERROR_H
#define SB_BASE_ERROR_H

#include <stdbool.h>

#define SB_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

// The first three are also the exit statuses.
typedef enum { SB_NO_FAULT, SB_BAD_DATA, SB_BAD_USAGE, SB_READER_GONE } sb_fault;

enum { SB_MESSAGE_BYTES = 800 };

typedef struct sb_error {
    sb_fault fault;
    const char *tool; // who failed, in a chain of several; else NULL
    char text[SB_MESSAGE_BYTES];
} sb_error;

// Control characters in the result become '?', so a message is one line whatever it quotes.
void sb_set_error(sb_error *err, sb_fault fault, const char *format, ...) SB_PRINTF(3);
// Puts "CONTEXT: " in front of the message.
void sb_prefix_error(sb_error *err, const char *format, ...) SB_PRINTF(2);

static inline bool sb_false(void) {
    return false;
}

// Both are false, for `return sb_fail(...)`. A message gives the value, the cause and the fix.
// sb_fail is for bad data or I/O; sb_refuse for options that cannot work.
#define sb_fail(err, ...) (sb_set_error(err, SB_BAD_DATA, __VA_ARGS__), sb_false())
#define sb_refuse(err, ...) (sb_set_error(err, SB_BAD_USAGE, __VA_ARGS__), sb_false())
#define sb_within(err, ...) (sb_prefix_error(err, __VA_ARGS__), sb_false())

typedef struct {
    const char *tool;
    bool quiet, explain;
    void (*print)(const char *tool, const char *line);
} sb_log;

// A NULL log discards. A note is something the user should know; --quiet hides it.
void sb_note(const sb_log *log, const char *format, ...) SB_PRINTF(2);
// One line of --explain.
void sb_explain(const sb_log *log, const char *format, ...) SB_PRINTF(2);

// A short string returned by value, for use as a printf argument: sb_hertz(rate).text.
typedef struct {
    char text[96];
} sb_text;

sb_text sb_format(const char *format, ...) SB_PRINTF(1);

#endif
