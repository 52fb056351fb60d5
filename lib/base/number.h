// Numbers as people type them: 800M, 62.5MHz, 1e6, 9/2, 98M/1024, 2^20, 0x1f, 48ms. All exact.
#ifndef SB_BASE_NUMBER_H
#define SB_BASE_NUMBER_H

#include "base/memory.h"
#include "base/ratio.h"

typedef enum { SB_NO_UNIT, SB_HERTZ, SB_SECONDS, SB_UTC } sb_unit;

// With SB_UTC the value is Unix time.
typedef struct {
    sb_ratio value;
    sb_unit unit;
} sb_quantity;

typedef struct {
    const sb_ratio *items;
    size_t count;
} sb_ratios;

// The parsers refuse with the cause; the caller adds where the text came from.
bool sb_parse_quantity(const char *text, sb_quantity *quantity, sb_error *err);
// Takes a bare number, or one in the given unit.
bool sb_parse_ratio(const char *text, sb_unit unit, sb_ratio *value, sb_error *err);
bool sb_parse_integer(const char *text, int64_t min, int64_t max, int64_t *value, sb_error *err);
// Finite; also takes what sb_parse_ratio does.
bool sb_parse_real(const char *text, double *value, sb_error *err);

// The shortest decimal that reads back as this double, as text and as a rational.
sb_text sb_shortest(double value);
sb_ratio sb_from_double(double value);

// Cuts text at each separator, into copies.
char **sb_split(sb_pool *pool, const char *text, char separator, size_t *count, sb_error *err);

// Positions in the order given: "1-8", "0,2,5", "2-20:2", "7-0". No list has count 0.
typedef struct {
    const uint32_t *items;
    size_t count;
} sb_list;

bool sb_parse_list(sb_pool *pool, const char *text, sb_list *list, sb_error *err);
// Refuses a list that reaches past `available` things; `noun` is "channel", say.
bool sb_check_list(sb_list list, size_t available, const char *noun, sb_error *err);

#endif
