#include "base/number.h"

#include "base/limits.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static sb_ratio power(sb_ratio base, long exponent) {
    if (labs(exponent) > 127)
        return (sb_ratio){0, 0};
    sb_ratio result = sb_whole(1);
    for (long i = 0; i < labs(exponent); i++)
        result = exponent < 0 ? sb_div(result, base) : sb_mul(result, base);
    return result;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool starts_exponent(const char *at) {
    return is_digit(at[at[0] == '-' || at[0] == '+']);
}

// Each scan_ function moves *at past what it takes.
static bool scan_digits(const char **at, sb_ratio *value) {
    const char *c = *at;
    long exponent = 0, zeros = 0; // trailing zeros wait, so that 1.000...0 cannot overflow
    bool point = false, any = false;
    for (*value = sb_whole(0); is_digit(*c) || (*c == '.' && !point); c++) {
        exponent -= point;
        point |= *c == '.';
        any |= *c != '.';
        zeros += *c == '0' && value->num;
        if (*c > '0') {
            *value = sb_add(sb_mul(*value, power(sb_whole(10), zeros + 1)), sb_whole(*c - '0'));
            zeros = 0;
        }
    }
    char *end = NULL;
    if ((*c == 'e' || *c == 'E') && starts_exponent(c + 1)) {
        long given = strtol(c + 1, &end, 10);
        exponent += SB_MAX(-9999, SB_MIN(given, 9999));
    }
    if (value->num)
        *value = sb_mul(*value, power(sb_whole(10), exponent + zeros));
    *at = end ? end : c;
    return any;
}

static bool scan_magnitude(const char **at, sb_ratio *value) {
    const char *c = *at;
    if (c[0] == '0' && (c[1] == 'x' || c[1] == 'X') && isxdigit((unsigned char)c[2])) {
        *value = sb_whole(0);
        for (c += 2; isxdigit((unsigned char)*c); c++) {
            int digit = is_digit(*c) ? *c - '0' : tolower((unsigned char)*c) - 'a' + 10;
            *value = sb_add(sb_scale(*value, 16, 1), sb_whole(digit));
        }
        *at = c;
        return true;
    }
    if (!scan_digits(at, value))
        return false;
    if (**at == '^' && starts_exponent(*at + 1)) {
        char *end;
        long exponent = strtol(*at + 1, &end, 10);
        *value = power(*value, SB_MAX(exponent, -9999));
        *at = end;
    }
    return true;
}

// Longer spellings come before their own beginnings.
static const struct {
    const char *text;
    sb_unit unit;
    int64_t num, den;
} suffixes[] = {
    {"min", SB_SECONDS, 60, 1},
    {"ms", SB_SECONDS, 1, 1000},
    {"us", SB_SECONDS, 1, 1000000},
    {"\xc2\xb5s", SB_SECONDS, 1, 1000000},
    {"ns", SB_SECONDS, 1, 1000000000},
    {"ps", SB_SECONDS, 1, 1000000000000},
    {"mHz", SB_HERTZ, 1, 1000},
    {"Hz", SB_HERTZ, 1, 1},
    {"hz", SB_HERTZ, 1, 1},
    {"S/s", SB_HERTZ, 1, 1},
    {"sps", SB_HERTZ, 1, 1},
    {"s", SB_SECONDS, 1, 1},
    {"h", SB_SECONDS, 3600, 1},
    {"d", SB_SECONDS, 86400, 1},
    {"Ki", SB_NO_UNIT, 1 << 10, 1},
    {"Mi", SB_NO_UNIT, 1 << 20, 1},
    {"Gi", SB_NO_UNIT, 1 << 30, 1},
    {"k", SB_NO_UNIT, 1000, 1},
    {"K", SB_NO_UNIT, 1000, 1},
    {"M", SB_NO_UNIT, 1000000, 1},
    {"G", SB_NO_UNIT, 1000000000, 1},
    {"T", SB_NO_UNIT, 1000000000000, 1},
};

// At most a prefix and then a unit.
static sb_quantity scan_suffix(const char **at) {
    sb_quantity suffix = {sb_whole(1), SB_NO_UNIT};
    *at += (*at)[0] == ' ' && (*at)[1];
    for (int word = 0; word < 2 && suffix.unit == SB_NO_UNIT; word++)
        for (size_t i = 0; i < SB_COUNT(suffixes); i++) {
            size_t length = strlen(suffixes[i].text);
            if (strncmp(*at, suffixes[i].text, length) != 0 ||
                (word && suffixes[i].unit != SB_HERTZ))
                continue;
            suffix.value = sb_scale(suffix.value, suffixes[i].num, suffixes[i].den);
            suffix.unit = suffixes[i].unit;
            *at += length;
            break;
        }
    return suffix;
}

bool sb_parse_quantity(const char *text, sb_quantity *quantity, sb_error *err) {
    const char *at = text + (*text == '-' || *text == '+');
    sb_ratio value = {0, 0}, divisor = sb_whole(1);
    bool ok = scan_magnitude(&at, &value);
    sb_quantity suffix = scan_suffix(&at);
    if (ok && *at == '/') {
        at++;
        ok = scan_magnitude(&at, &divisor);
        sb_quantity last = scan_suffix(&at);
        if (last.unit == SB_NO_UNIT) {
            divisor = sb_mul(divisor, last.value);
        } else { // 1/3ms is a third of a millisecond
            ok &= suffix.unit == SB_NO_UNIT;
            suffix = (sb_quantity){sb_mul(suffix.value, last.value), last.unit};
        }
    }
    if (!ok || *at)
        return sb_refuse(err, "'%.60s' is not a number; write it like 800M, 62.5MHz, 9/2 or 48ms",
                         text);
    if (sb_equal(divisor, sb_whole(0)))
        return sb_refuse(err, "'%.60s' divides by zero", text);
    value = sb_div(sb_mul(value, suffix.value), divisor);
    *quantity = (sb_quantity){sb_scale(value, *text == '-' ? -1 : 1, 1), suffix.unit};
    if (!sb_has_value(quantity->value))
        return sb_refuse(err, "'%.60s' cannot be held exactly; keep it within 37 digits", text);
    return true;
}

bool sb_parse_ratio(const char *text, sb_unit unit, sb_ratio *value, sb_error *err) {
    static const char *const kinds[] = {"a plain number", "a frequency", "a time"};
    sb_quantity quantity;
    if (!sb_parse_quantity(text, &quantity, err))
        return false;
    if (quantity.unit != SB_NO_UNIT && quantity.unit != unit)
        return sb_refuse(err, "'%.60s' is %s; give %s", text, kinds[quantity.unit], kinds[unit]);
    *value = quantity.value;
    return true;
}

bool sb_parse_integer(const char *text, int64_t min, int64_t max, int64_t *value, sb_error *err) {
    sb_ratio number;
    if (!sb_parse_ratio(text, SB_NO_UNIT, &number, err))
        return false;
    if (!sb_is_whole(number) || number.num < min || number.num > max)
        return sb_refuse(err, "'%.60s' is %s; give a whole number from %lld to %lld", text,
                         sb_is_whole(number) ? "out of range" : "a fraction", (long long)min,
                         (long long)max);
    *value = (int64_t)number.num;
    return true;
}

bool sb_parse_real(const char *text, double *value, sb_error *err) {
    char *end;
    *value = strtod(text, &end);
    if (end != text && !*end && isfinite(*value))
        return true;
    sb_ratio number;
    if (!sb_parse_ratio(text, SB_NO_UNIT, &number, err))
        return false;
    *value = sb_to_double(number);
    return true;
}

sb_text sb_shortest(double value) {
    for (int digits = 15; digits < 17; digits++) {
        sb_text text = sb_format("%.*g", digits, value);
        if (strtod(text.text, NULL) == value)
            return text;
    }
    return sb_format("%.17g", value);
}

sb_ratio sb_from_double(double value) {
    sb_ratio ratio;
    sb_error ignored;
    bool ok = sb_parse_ratio(sb_shortest(value).text, SB_NO_UNIT, &ratio, &ignored);
    return ok ? ratio : (sb_ratio){0, 0};
}

char **sb_split(sb_pool *pool, const char *text, char separator, size_t *count, sb_error *err) {
    *count = 1;
    for (const char *c = text; *c; c++)
        *count += *c == separator;
    char *copy = sb_print(pool, err, "%s", text);
    char **pieces = copy ? sb_alloc(pool, *count, sizeof *pieces, err) : NULL;
    for (size_t i = 0; pieces && i < *count; i++) {
        pieces[i] = copy;
        copy += strcspn(copy, (char[]){separator, 0});
        *copy++ = 0;
    }
    return pieces;
}

static bool scan_position(const char **at, long *position) {
    if (!is_digit(**at))
        return false;
    char *end;
    *position = strtol(*at, &end, 10);
    *at = end;
    return *position < SB_MAX_CHANNELS;
}

// Counts the list's positions, and stores them if there is somewhere to.
static bool scan_list(const char *at, uint32_t *items, size_t *count) {
    for (*count = 0;; at++) {
        long from, to, step = 1;
        if (!scan_position(&at, &from))
            return false;
        to = from;
        if (*at == '-') {
            at++;
            if (!scan_position(&at, &to))
                return false;
            if (*at == ':' && (at++, !scan_position(&at, &step) || !step))
                return false;
        }
        long steps = labs(to - from) / step + 1;
        for (long i = 0; items && i < steps; i++)
            items[*count + (size_t)i] = (uint32_t)(from + (to < from ? -i : i) * step);
        *count += (size_t)steps;
        if (*at != ',')
            return !*at && *count <= SB_MAX_CHANNELS;
    }
}

bool sb_parse_list(sb_pool *pool, const char *text, sb_list *list, sb_error *err) {
    if (!scan_list(text, NULL, &list->count))
        return sb_refuse(err,
                         "'%.60s' is not a list of numbers below %d; write it like 1-8, 0,2,5 or "
                         "2-20:2",
                         text, SB_MAX_CHANNELS);
    uint32_t *items = sb_alloc(pool, list->count, sizeof *items, err);
    list->items = items;
    return items && scan_list(text, items, &list->count);
}

bool sb_check_list(sb_list list, size_t available, const char *noun, sb_error *err) {
    for (size_t i = 0; i < list.count; i++)
        if (list.items[i] >= available)
            return sb_refuse(err, "there is no %s %u; choose from 0 to %zu", noun, list.items[i],
                             available - 1);
    return true;
}
