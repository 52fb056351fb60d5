#include "stream/values.h"

#include "kernel/convert.h"

#include <math.h>
#include <string.h>

static int64_t stored_code(const void *samples, size_t bytes, size_t i) {
    return bytes == 1   ? ((const int8_t *)samples)[i]
           : bytes == 2 ? ((const int16_t *)samples)[i]
           : bytes == 4 ? ((const int32_t *)samples)[i]
                        : ((const int64_t *)samples)[i];
}

static int64_t blank_code(size_t bytes) {
    return INT64_MIN >> (64 - 8 * bytes);
}

double sb_code_value(const sb_header *header, int64_t code) {
    if (!header->has_levels)
        return header->scale * ((double)code + header->bias);
    uint64_t levels = (uint64_t)1 << header->bits;
    return header->scale * header->levels[((uint64_t)code + levels / 2) % levels];
}

static double value_at(const sb_header *header, const void *samples, size_t bytes, size_t i) {
    int64_t code = stored_code(samples, bytes, i);
    return header->has_blank && code == blank_code(bytes) ? 0 : sb_code_value(header, code);
}

void sb_to_floats(const sb_header *header, const void *samples, size_t count, float *values) {
    size_t bytes = sb_number_bytes(header);
    if (!count)
        return;
    if (!header->bits) {
        memmove(values, samples, count * sizeof *values);
        return;
    }
    if (bytes > 2) {
        for (size_t i = 0; i < count; i++)
            values[i] = (float)value_at(header, samples, bytes, i);
        return;
    }
    const sb_convert_kernels *kernels = SB_KERNELS(sb_convert, sb_cpu_path());
    sb_code_rule rule = {(float)header->scale, (float)header->bias,
                         header->has_blank ? (int32_t)blank_code(bytes) : INT32_MAX};
    for (int code = -2; header->has_levels && code < 2; code++)
        rule.levels[code & 3] = (float)sb_code_value(header, code);
    if (header->has_levels)
        kernels->from_levels(samples, count, rule, values);
    else if (bytes == 1)
        kernels->from_int8(samples, count, rule, values);
    else
        kernels->from_int16(samples, count, rule, values);
}

void sb_to_doubles(const sb_header *header, const void *samples, size_t count, double *values) {
    size_t bytes = sb_number_bytes(header);
    for (size_t i = 0; i < count; i++)
        values[i] =
            header->bits ? value_at(header, samples, bytes, i) : ((const float *)samples)[i];
}

void sb_load_codes(const sb_header *header, const void *samples, size_t count, int64_t *codes) {
    size_t bytes = sb_number_bytes(header);
    int64_t blank = header->has_blank ? blank_code(bytes) : 0;
    for (size_t i = 0; i < count; i++) {
        int64_t code = stored_code(samples, bytes, i);
        codes[i] = code == blank ? 0 : code;
    }
}

static void store_code(void *samples, size_t bytes, size_t i, int64_t code) {
    if (bytes == 1)
        ((int8_t *)samples)[i] = (int8_t)code;
    else if (bytes == 2)
        ((int16_t *)samples)[i] = (int16_t)code;
    else if (bytes == 4)
        ((int32_t *)samples)[i] = (int32_t)code;
    else
        ((int64_t *)samples)[i] = code;
}

void sb_store_codes(const sb_header *header, const int64_t *codes, size_t count, void *samples) {
    size_t bytes = sb_number_bytes(header);
    for (size_t i = 0; i < count; i++)
        store_code(samples, bytes, i, codes[i]);
}

void sb_store_zeros(const sb_header *header, size_t count, void *samples) {
    size_t bytes = sb_number_bytes(header);
    int64_t code = 0;
    if (header->has_blank) {
        code = blank_code(bytes);
    } else if (header->bits && header->bits < 64 && !header->has_levels) {
        double top = ldexp(1, header->bits - 1);
        code = (int64_t)fmax(-top, fmin(ceil(-header->bias), top - 1));
    }
    if (!code && count)
        memset(samples, 0, count * bytes);
    for (size_t i = 0; code && i < count; i++)
        store_code(samples, bytes, i, code);
}

bool sb_has_plain_codes(const sb_header *header) {
    return header->bits && header->bias == 0 && !header->has_levels && !header->has_blank;
}

bool sb_has_plain_bytes(const sb_header *header) {
    return sb_has_plain_codes(header) && sb_number_bytes(header) == 1;
}

size_t sb_flag_nonfinite(const sb_header *header, sb_parcel *parcel) {
    enum { STRETCH = 64 };
    const float *values = parcel->samples.data;
    size_t count = header->bits ? 0 : parcel->count * sb_step_numbers(header), found = 0;
    for (size_t start = 0; start < count; start += STRETCH) {
        size_t end = SB_MIN(start + STRETCH, count);
        int suspect = end - start < STRETCH;
        if (!suspect) // a fixed count without branches, which compilers vectorise
            for (size_t i = 0; i < STRETCH; i++)
                suspect |= values[start + i] * 0 != 0;
        for (size_t i = start; suspect && i < end; i++)
            if (!isfinite(values[i])) {
                sb_flags_add(&parcel->flags,
                             sb_flag_number(header, parcel->first, i, SB_FLAG_NONFINITE));
                found++;
            }
    }
    return found;
}
