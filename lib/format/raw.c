#include "format/raw.h"

#include "format/array_sink.h"
#include "format/array_source.h"

static sb_source *open_numbers(const sb_import *import, sb_encoding encoding, bool is_complex,
                               sb_error *err) {
    sb_array_source *array = sb_array_source_new(import, sizeof *array, err);
    if (!array || !sb_narrow_encoding(&encoding, import->bits, err))
        return NULL;
    array->encoding = encoding;
    array->source.header =
        sb_header_make((size_t)SB_MAX(import->inputs, 1), (size_t)SB_MAX(import->channels, 1),
                       is_complex || import->is_complex, sb_whole(1));
    return sb_array_start(array, err);
}

static sb_source *open_raw_source(const sb_import *import, sb_error *err) {
    sb_encoding encoding = SB_FLOAT32;
    bool is_complex = false;
    if (import->bits)
        encoding = sb_fractions(SB_SIGNED, SB_MAX(8, 1 << sb_ceil_log2((uint64_t)import->bits)));
    if (import->dtype && !sb_parse_dtype(import->dtype, &encoding, &is_complex, err))
        return NULL;
    return open_numbers(import, encoding, is_complex, err);
}

static bool prepare_raw(sb_array_sink *array, sb_error *err) {
    static const sb_storage storage = {{8, 16, 32, 64}};
    return sb_encoder_choose(&array->encoder, &storage, array->export, &array->header, err);
}

static sb_sink *open_raw_sink(const sb_export *export, sb_error *err) {
    static const sb_array_format format = {.prepare = prepare_raw};
    return sb_array_sink_open(&format, export, err);
}

const sb_file_format sb_raw_format = {
    .name = "raw",
    .endings = ".raw .bin",
    .open_source = open_raw_source,
    .import_takes = SB_TAKES_BITS | SB_TAKES_COMPLEX | SB_TAKES_SHAPE | SB_TAKES_DTYPE,
    .open_sink = open_raw_sink,
    .export_takes = SB_TAKES_BITS | SB_TAKES_CODES,
    .is_plain_array = true,
};

// cu8 is (number - 127.5) / 128.
static sb_encoding radio_encoding(const sb_file_format *format) {
    if (format == &sb_cf32_format)
        return SB_FLOAT32;
    if (format != &sb_cu8_format)
        return sb_fractions(SB_SIGNED, format == &sb_cs8_format ? 8 : 16);
    sb_encoding encoding = sb_fractions(SB_UNSIGNED, 8);
    encoding.bias = 0.5;
    return encoding;
}

static sb_source *open_radio_source(const sb_import *import, sb_error *err) {
    return open_numbers(import, radio_encoding(import->format), true, err);
}

static bool prepare_radio(sb_array_sink *array, sb_error *err) {
    const sb_export *export = array->export;
    if (!array->header.is_complex)
        return sb_fail(
            err,
            "%s holds I and Q, and this stream is real; use halfband --to-complex, or --format raw",
            export->format->name);
    sb_encoding encoding = radio_encoding(export->format);
    sb_storage storage = {{encoding.width}};
    if (!sb_encoder_choose(&array->encoder, &storage, export, &array->header, err))
        return false;
    array->encoder.encoding = encoding;
    return true;
}

static sb_sink *open_radio_sink(const sb_export *export, sb_error *err) {
    static const sb_array_format format = {.prepare = prepare_radio};
    return sb_array_sink_open(&format, export, err);
}

#define RADIO_FORMAT(its_name, its_endings, import_options, export_options)                        \
    {                                                                                              \
        .name = (its_name), .endings = (its_endings), .open_source = open_radio_source,            \
        .import_takes = SB_TAKES_COMPLEX | SB_TAKES_SHAPE | (import_options),                      \
        .open_sink = open_radio_sink, .export_takes = (export_options), .is_plain_array = true,    \
    }

const sb_file_format sb_cu8_format = RADIO_FORMAT("cu8", ".cu8 .uc8", 0, SB_TAKES_CODES);
const sb_file_format sb_cs8_format =
    RADIO_FORMAT("cs8", ".cs8 .sc8 .ci8", SB_TAKES_BITS, SB_TAKES_CODES);
const sb_file_format sb_cs16_format =
    RADIO_FORMAT("cs16", ".cs16 .sc16 .ci16", SB_TAKES_BITS, SB_TAKES_CODES);
const sb_file_format sb_cf32_format = RADIO_FORMAT("cf32", ".cf32 .fc32 .cfile", 0, 0);
