#include "format/encoder.h"

#include "stream/values.h"

#include <math.h>

enum { CHUNK = 1024 };

// The narrowest width that holds so many bits, or 0.
static int width_for(const sb_storage *storage, int64_t bits) {
    const int *width = storage->widths;
    while (*width && *width < bits)
        width++;
    return *width;
}

static sb_text width_list(const sb_storage *storage) {
    sb_text list = sb_format("%d", storage->widths[0]);
    for (const int *width = storage->widths + 1; *width; width++)
        list = sb_format("%s%s%d", list.text, width[1] ? ", " : " or ", *width);
    return list;
}

bool sb_encoder_choose(sb_encoder *encoder, const sb_storage *storage, const sb_export *export,
                       const sb_header *header, sb_error *err) {
    int width = width_for(storage, export->bits ? export->bits : header->bits);
    if (export->bits && width != export->bits)
        return sb_refuse(err, "this format has no %d-bit samples; give --bits %s",
                         (int)export->bits, width_list(storage).text);
    if (export->codes && !width)
        return sb_fail(err, "%d-bit codes are too wide for this format; requant to %s bits",
                       header->bits, width_list(storage).text);
    bool is_exact = storage->keeps_integers && width && sb_has_plain_codes(header) &&
                    header->scale == ldexp(1, 1 - header->bits);
    bool is_integer = export->bits || export->codes || is_exact;
    encoder->encoding = is_integer ? sb_fractions(SB_SIGNED, width) : SB_FLOAT32;
    encoder->copies_codes = export->codes;
    return true;
}

// Whether each of the stream's codes is also the nearest code of the file.
static bool has_same_codes(const sb_encoding *encoding, const sb_header *header) {
    return header->bits && !header->has_levels && header->bits <= encoding->bits &&
           header->scale == encoding->step && fabs(header->bias - encoding->bias) <= 0.5;
}

static void quantize(sb_encoder *encoder, const double *values, size_t count, int64_t *codes) {
    const sb_encoding *encoding = &encoder->encoding;
    double gain = 1 / encoding->step, bias = encoding->bias, peak = encoder->peak;
    int64_t top = INT64_MAX >> (64 - encoding->bits);
    double limit = ldexp(1, encoding->bits - 1);
    for (size_t i = 0; i < count; i++) {
        double steps = values[i] * gain, code = steps - bias;
        peak = fabs(steps) > peak ? fabs(steps) : peak;
        if (code >= -limit - 0.5 && code < limit - 0.5) {
            codes[i] = llrint(code);
        } else {
            codes[i] = isnan(code) ? llrint(-bias) : code < 0 ? -top - 1 : top;
            encoder->saturated++;
        }
    }
    encoder->peak = peak;
    encoder->numbers += count;
}

const void *sb_encode(sb_encoder *encoder, const sb_header *header, const void *samples,
                      size_t count, sb_error *err) {
    const sb_encoding *encoding = &encoder->encoding;
    bool is_float = encoding->kind == SB_FLOATING;
    bool copies = encoder->copies_codes || has_same_codes(encoding, header);
    if ((is_float || copies) && sb_is_native(encoding, header))
        return samples;
    size_t size = (size_t)encoding->width / 8;
    if (!sb_buffer_reserve(&encoder->bytes, count, size, err))
        return NULL;
    char *bytes = encoder->bytes.data;
    if (is_float) {
        sb_to_floats(header, samples, count, encoder->bytes.data);
        return bytes;
    }
    for (size_t done = 0; done < count; done += CHUNK) {
        size_t n = SB_MIN(count - done, (size_t)CHUNK);
        const void *from = (const char *)samples + done * sb_number_bytes(header);
        int64_t codes[CHUNK];
        if (copies) {
            sb_load_codes(header, from, n, codes);
        } else {
            double values[CHUNK];
            sb_to_doubles(header, from, n, values);
            quantize(encoder, values, n, codes);
        }
        if (encoding->kind == SB_UNSIGNED)
            for (size_t i = 0; i < n; i++)
                codes[i] += INT64_C(1) << (encoding->bits - 1);
        sb_copy_strided(bytes + done * size, size, codes, sizeof *codes, n, size);
    }
    return bytes;
}

void sb_encoder_report(const sb_encoder *encoder, const sb_log *log) {
    if (encoder->saturated)
        sb_note(log, "%llu of %llu numbers saturated at %d bits; set the level with requant",
                (unsigned long long)encoder->saturated, (unsigned long long)encoder->numbers,
                encoder->encoding.bits);
    else if (encoder->peak > 0 && encoder->peak < 1.5)
        sb_note(log,
                "the largest value was only %.2g codes, so rounding left little of the signal; "
                "use requant --auto, then --codes",
                encoder->peak);
}

bool sb_own_encoder(sb_pool *pool, sb_encoder *encoder, sb_error *err) {
    return sb_own_buffer(pool, &encoder->bytes, err);
}
