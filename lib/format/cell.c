#include "format/cell.h"

#include "base/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMERAL = 1100 }; // a double written out in full

static const char digits[] = "0123456789";

sb_numeral sb_pattern(uint64_t pattern, int bits) {
    return (sb_numeral){.value = (double)pattern,
                        .whole = (int64_t)pattern,
                        .is_whole = true,
                        .pattern_bits = bits};
}

static const char *scan_hexadecimal(const char *at, bool negative, sb_numeral *numeral) {
    size_t count = strspn(at, "0123456789abcdefABCDEF");
    if (!count || count > (negative ? 15 : 16))
        return NULL;
    *numeral = sb_pattern(strtoull(at, NULL, 16), 4 * (int)count);
    if (negative)
        *numeral = (sb_numeral){-numeral->value, -numeral->whole, true};
    return at + count;
}

static const char *scan_name(const char *at, bool negative, sb_numeral *numeral) {
    static const struct {
        const char *name;
        double value;
    } names[] = {{"nan", NAN}, {"infinity", INFINITY}, {"inf", INFINITY}};
    for (size_t i = 0; i < SB_COUNT(names); i++)
        if (strncasecmp(at, names[i].name, strlen(names[i].name)) == 0) {
            numeral->value = negative ? -names[i].value : names[i].value;
            return at + strlen(names[i].name);
        }
    size_t count = strspn(at, "xXzZU");
    numeral->is_unknown = true;
    return count ? at + count : NULL;
}

// `start` has the sign, and `at` is past the digits before any point.
static const char *scan_real(const char *start, const char *at, char point, sb_numeral *numeral) {
    if (*at == point && (point == '.' || isdigit((unsigned char)at[1])))
        at += 1 + strspn(at + 1, digits);
    if (*at && strchr("eEdD", *at)) { // Fortran writes 1.0D+00
        const char *exponent = at + 1 + (at[1] == '-' || at[1] == '+');
        if (isdigit((unsigned char)*exponent))
            at = exponent + strspn(exponent, digits);
    }
    char copy[LONGEST_NUMERAL + 1];
    size_t length = (size_t)(at - start);
    if (length > LONGEST_NUMERAL)
        return NULL;
    for (size_t i = 0; i < length; i++)
        copy[i] = start[i] == point ? '.' : start[i] > '9' ? 'e' : start[i];
    copy[length] = 0;
    numeral->value = strtod(copy, NULL);
    // From 2^53 on, a double cannot tell which whole number was written.
    numeral->is_whole = fabs(numeral->value) < 0x1p53 && numeral->value == trunc(numeral->value);
    numeral->whole = numeral->is_whole ? (int64_t)numeral->value : 0;
    return isinf(numeral->value) ? NULL : at;
}

const char *sb_scan_numeral(const char *text, char point, sb_numeral *numeral) {
    bool negative = *text == '-', overflow = false;
    const char *at = text + (negative || *text == '+');
    *numeral = (sb_numeral){0};
    if (at[0] == '0' && (at[1] == 'x' || at[1] == 'X'))
        return scan_hexadecimal(at + 2, negative, numeral);
    if (!isdigit((unsigned char)at[*at == point]))
        return scan_name(at, negative, numeral);

    int64_t whole = 0;
    for (; isdigit((unsigned char)*at); at++)
        overflow |= __builtin_mul_overflow(whole, 10, &whole) ||
                    __builtin_add_overflow(whole, negative ? '0' - *at : *at - '0', &whole);
    int next = tolower((unsigned char)*at);
    if (overflow || next == point || next == 'e' || next == 'd')
        return scan_real(text, at, point, numeral);
    *numeral = (sb_numeral){negative && !whole ? -0.0 : (double)whole, whole, true};
    return at;
}

static int64_t extend_sign(uint64_t pattern, int bits) {
    return (int64_t)(pattern << (64 - bits)) >> (64 - bits);
}

bool sb_numeral_code(sb_numeral numeral, int bits, int64_t *code, sb_error *err) {
    if (numeral.is_unknown)
        return sb_fail(err, "a value is unknown (x); if the cycle is not valid, name the file's "
                            "valid column in --columns");
    if (!numeral.is_whole)
        return sb_fail(err, "%s is not a code of %d bits; leave out --bits to read values",
                       sb_shortest(numeral.value).text, bits);
    uint64_t pattern = (uint64_t)numeral.whole;
    *code = extend_sign(pattern, bits);
    if (*code == numeral.whole)
        return true;
    if (!numeral.pattern_bits)
        return sb_fail(err, "%lld does not fit in %d bits, which hold %lld to %lld; raise --bits",
                       (long long)numeral.whole, bits, -(1LL << (bits - 1)),
                       (1LL << (bits - 1)) - 1);
    if (pattern >> bits == 0 || extend_sign(pattern, numeral.pattern_bits) == *code)
        return true;
    return sb_fail(err, "the word %llx does not fit in %d bits; raise --bits",
                   (unsigned long long)pattern, bits);
}
