#include "format/encoding.h"

#include "base/bytes.h"
#include "stream/values.h"

#include <math.h>

enum { CHUNK = 1024 }; // numbers; a multiple of 8, so that each chunk starts on a byte

sb_encoding sb_fractions(sb_number_kind kind, int width) {
    return (sb_encoding){.kind = kind, .width = width, .bits = width, .step = ldexp(1, 1 - width)};
}

sb_encoding sb_whole_numbers(sb_number_kind kind, int width) {
    double bias = kind == SB_UNSIGNED ? ldexp(1, width - 1) : 0;
    return (sb_encoding){.kind = kind, .width = width, .bits = width, .step = 1, .bias = bias};
}

bool sb_narrow_encoding(sb_encoding *encoding, int64_t bits, sb_error *err) {
    if (!bits)
        return true;
    if (encoding->kind == SB_FLOATING)
        return sb_refuse(err, "--bits is for integers, and these are %s; follow with requant",
                         sb_encoding_text(encoding).text);
    if (bits > encoding->width)
        return sb_refuse(err, "--bits %d is wider than these %s; give %d or fewer", (int)bits,
                         sb_encoding_text(encoding).text, encoding->width);
    encoding->bits = (int)bits;
    encoding->step = ldexp(1, 1 - encoding->bits);
    return true;
}

bool sb_parse_dtype(const char *text, sb_encoding *encoding, bool *is_complex, sb_error *err) {
    static const struct {
        const char *name;
        sb_number_kind kind;
        int width;
    } types[] = {
        {"f2", SB_FLOATING, 16}, {"f4", SB_FLOATING, 32},  {"f8", SB_FLOATING, 64},
        {"c8", SB_FLOATING, 32}, {"c16", SB_FLOATING, 64}, {"i1", SB_SIGNED, 8},
        {"i2", SB_SIGNED, 16},   {"i3", SB_SIGNED, 24},    {"i4", SB_SIGNED, 32},
        {"i8", SB_SIGNED, 64},   {"u1", SB_UNSIGNED, 8},   {"u2", SB_UNSIGNED, 16},
        {"u4", SB_UNSIGNED, 32}, {"u8", SB_UNSIGNED, 64},  {"b1", SB_UNSIGNED, 8},
    };
    const char *name = text + (*text && strchr("<>|=", *text));
    for (size_t i = 0; i < SB_COUNT(types); i++) {
        if (strcmp(name, types[i].name) != 0)
            continue;
        *encoding = sb_fractions(types[i].kind, types[i].width);
        if (*name == 'b') {
            *encoding = sb_whole_numbers(SB_UNSIGNED, 1);
            encoding->width = 8;
        }
        encoding->big_endian = *text == '>' && encoding->width > 8;
        *is_complex = *name == 'c';
        return true;
    }
    return sb_refuse(err,
                     "'%.40s' is not a type of sample; use f2, f4, f8, c8, c16, i1 to i8 or u1 to "
                     "u8, after > if big-endian",
                     text);
}

sb_text sb_encoding_text(const sb_encoding *encoding) {
    static const char *const kinds[] = {"floats", "signed integers", "unsigned integers"};
    bool swapped = encoding->big_endian && encoding->width > 8;
    return sb_format("%d-bit %s%s", encoding->width, swapped ? "big-endian " : "",
                     kinds[encoding->kind]);
}

void sb_header_set_encoding(sb_header *header, const sb_encoding *encoding) {
    if (encoding->kind == SB_FLOATING) {
        sb_header_set_float(header);
        return;
    }
    sb_header_set_integer(header, encoding->bits, encoding->step);
    header->bias = encoding->bias;
}

bool sb_is_native(const sb_encoding *encoding, const sb_header *header) {
    return encoding->kind == (header->bits ? SB_SIGNED : SB_FLOATING) && !encoding->big_endian &&
           encoding->bits == encoding->width && !header->has_blank &&
           (size_t)encoding->width == 8 * sb_number_bytes(header);
}

static inline __attribute__((always_inline)) void widen(const uint8_t *bytes, size_t size,
                                                        size_t count, uint64_t *words) {
    for (size_t i = 0; i < count; i++) {
        uint64_t word = 0;
        memcpy(&word, bytes + i * size, size);
        words[i] = word;
    }
}

static void unpack(const sb_encoding *encoding, const uint8_t *bytes, size_t count,
                   uint64_t *words) {
    size_t width = (size_t)encoding->width, mirror = encoding->big_endian ? 8 - width : 0;
    for (size_t i = 0, bit = 0; i < count; i++, bit += width)
        words[i] = bytes[bit / 8] >> (bit % 8 ^ mirror) & ((1U << width) - 1);
}

// Gives each number's bits a word of their own. Constant sizes make each copy one instruction.
static void load_words(const sb_encoding *encoding, const uint8_t *bytes, size_t count,
                       uint64_t *words) {
    int width = encoding->width;
    if (width < 8)
        unpack(encoding, bytes, count, words);
    else if (width == 8)
        widen(bytes, 1, count, words);
    else if (width == 16)
        widen(bytes, 2, count, words);
    else if (width == 24)
        widen(bytes, 3, count, words);
    else if (width == 32)
        widen(bytes, 4, count, words);
    else
        widen(bytes, 8, count, words);
    if (encoding->big_endian && width > 8)
        for (size_t i = 0; i < count; i++)
            words[i] = __builtin_bswap64(words[i]) >> (64 - width);
}

static float from_half(uint64_t word) {
    int exponent = word >> 10 & 31, fraction = word & 1023;
    float size = exponent == 31 ? (fraction ? NAN : INFINITY)
                 : exponent     ? ldexpf((float)(1024 + fraction), exponent - 25)
                                : ldexpf((float)fraction, -24);
    return word >> 15 ? -size : size;
}

static inline float narrow_float(int width, uint64_t word) {
    float value;
    memcpy(&value, &word, sizeof value);
    return width == 32 ? value : from_half(word);
}

static inline double wide_float(uint64_t word) {
    double value;
    memcpy(&value, &word, sizeof value);
    return value;
}

static void words_to_floats(int width, const uint64_t *words, size_t count, float *values) {
    for (size_t i = 0; i < count; i++)
        values[i] = width == 64 ? (float)wide_float(words[i]) : narrow_float(width, words[i]);
}

double sb_stored_number(const sb_encoding *encoding, const uint8_t *bytes) {
    uint64_t word, sign = UINT64_C(1) << (encoding->width - 1);
    load_words(encoding, bytes, 1, &word);
    if (encoding->kind == SB_FLOATING)
        return encoding->width == 64 ? wide_float(word) : narrow_float(encoding->width, word);
    return encoding->kind == SB_SIGNED ? (double)(int64_t)((word ^ sign) - sign) : (double)word;
}

// Works in place, and stops at a number that does not fit.
static size_t words_to_codes(const sb_encoding *encoding, uint64_t *words, size_t count) {
    uint64_t half = UINT64_C(1) << (encoding->bits - 1), top = 2 * half - 1;
    uint64_t sign = encoding->kind == SB_SIGNED ? UINT64_C(1) << (encoding->width - 1) : 0;
    uint64_t zero = sign ? sign : half;
    for (size_t i = 0; i < count; i++) {
        words[i] = (words[i] ^ sign) - zero;
        if (words[i] + half > top)
            return i;
    }
    return count;
}

static void flip_top_bits(const uint8_t *bytes, size_t count, uint8_t *codes) {
    size_t i = 0;
    for (; i + 8 <= count; i += 8)
        sb_put64(codes + i, sb_get64(bytes + i) ^ UINT64_C(0x8080808080808080));
    for (; i < count; i++)
        codes[i] = bytes[i] ^ 0x80;
}

size_t sb_decode(const sb_encoding *encoding, const sb_header *header, const uint8_t *bytes,
                 size_t count, void *samples) {
    size_t size = sb_number_bytes(header);
    if (sb_is_native(encoding, header)) {
        memcpy(samples, bytes, count * size);
        return count;
    }
    if (encoding->kind == SB_UNSIGNED && encoding->width == 8 && encoding->bits == 8) {
        flip_top_bits(bytes, count, samples);
        return count;
    }
    for (size_t done = 0; done < count; done += CHUNK) {
        uint64_t words[CHUNK];
        size_t wanted = SB_MIN(count - done, (size_t)CHUNK);
        void *to = (char *)samples + done * size;
        load_words(encoding, bytes + done / 8 * (size_t)encoding->width, wanted, words);
        if (encoding->kind == SB_FLOATING) {
            words_to_floats(encoding->width, words, wanted, to);
            continue;
        }
        size_t good = words_to_codes(encoding, words, wanted);
        sb_store_codes(header, (const int64_t *)words, good, to);
        if (good < wanted)
            return done + good;
    }
    return count;
}

static inline __attribute__((always_inline)) void
copy_items(char *to, size_t to_stride, const char *from, size_t stride, size_t count, size_t size) {
    for (size_t i = 0; i < count; i++)
        memcpy(to + i * to_stride, from + i * stride, size);
}

void sb_copy_strided(void *to, size_t to_stride, const void *from, size_t from_stride, size_t count,
                     size_t size) {
    if (size == 1)
        copy_items(to, to_stride, from, from_stride, count, 1);
    else if (size == 2)
        copy_items(to, to_stride, from, from_stride, count, 2);
    else if (size == 4)
        copy_items(to, to_stride, from, from_stride, count, 4);
    else
        copy_items(to, to_stride, from, from_stride, count, size);
}
