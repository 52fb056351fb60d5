// A mutation that libFuzzer is slow to find by itself: one field takes an extreme value, and the
// rest of the input stays where it was.
#include "fuzz.h"

#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t most, unsigned seed);

static size_t below(size_t end, unsigned *seed) {
    return (size_t)rand_r(seed) % end;
}

// Within one of a power of two, of either sign.
static uint64_t edge_of_bits(size_t bits, unsigned *seed) {
    uint64_t value = (UINT64_C(1) << (below(2, seed) ? bits - 1 : below(bits, seed))) - 1;
    value += below(3, seed);
    return below(4, seed) ? value : -value;
}

static void change_binary(uint8_t *bytes, size_t size, unsigned *seed) {
    static const double reals[] = {NAN, INFINITY, DBL_MAX, DBL_MIN, -1, 1e-18, 1e18, 1e-30, 1e30};
    size_t width = (size_t)2 << below(3, seed);
    uint64_t value = edge_of_bits(8 * width, seed);
    if (width == sizeof(double) && below(2, seed))
        memcpy(&value, &reals[below(SB_COUNT(reals), seed)], width);
    if (size > width)
        memcpy(bytes + 1 + below(size - width, seed), &value, width);
}

static bool in_number(uint8_t byte) {
    return isdigit(byte) || byte == '.';
}

// Picks one of the numbers in the text, with its place in `start`; gives its length, or 0.
static size_t pick_number(const uint8_t *bytes, size_t size, size_t *start, unsigned *seed) {
    size_t length = 0;
    for (size_t at = 1, seen = 0, end; at < size; at = end + 1) {
        for (end = at; end < size && in_number(bytes[end]);)
            end++;
        if (end > at && !below(++seen, seed))
            *start = at, length = end - at;
    }
    return length;
}

static size_t change_text(uint8_t *bytes, size_t size, size_t most, unsigned *seed) {
    static const char *const reals[] = {"nan",  "inf",   "1e308", "1e-308", "1e38", "1e-38", "1e30",
                                        "1e18", "1e-18", "1e-30", "1e12",   "1e-9", "0.3",   "1/3"};
    char number[32];
    if (below(3, seed))
        snprintf(number, sizeof number, "%" PRId64, (int64_t)edge_of_bits(64, seed));
    else
        snprintf(number, sizeof number, "%s", reals[below(SB_COUNT(reals), seed)]);
    size_t start = 0, old = pick_number(bytes, size, &start, seed), new = strlen(number);
    if (!old || size + new - old > most)
        return size;
    // Headers of fixed length are padded, so the next padding makes up the difference.
    static const char spaces[] = "                    ", zeros[sizeof spaces] = "";
    uint8_t *rest = bytes + start + old, *end = bytes + size;
    uint8_t *padding = memmem(rest, (size_t)(end - rest), spaces, sizeof spaces - 1);
    padding = padding ? padding : memmem(rest, (size_t)(end - rest), zeros, sizeof zeros - 1);
    if (padding && old > new) {
        memmove(bytes + start + new, rest, (size_t)(padding - rest));
        memset(padding - (old - new), *padding, old - new);
    } else
        memmove(bytes + start + new, rest, (size_t)((padding ? padding : end) - rest));
    for (size_t i = 0; i < new; i++)
        bytes[start + i] = (uint8_t)number[i];
    return padding ? size : size + new - old;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t most, unsigned seed) {
    size_t choice = below(8, &seed);
    if (choice < 2)
        return change_text(bytes, size, most, &seed);
    if (choice > 2)
        return LLVMFuzzerMutate(bytes, size, most);
    change_binary(bytes, size, &seed);
    return size;
}
