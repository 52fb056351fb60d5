#include "format/npy.h"

#include "format/array_sink.h"

enum { HEAD_BYTES = 128, PREFIX_BYTES = 10 };

static bool prepare_samples(sb_array_sink *array, sb_error *err) {
    static const sb_storage storage = {{8, 16, 32, 64}};
    return sb_encoder_choose(&array->encoder, &storage, array->export, &array->header, err);
}

static bool make_head(sb_array_sink *array, const char *type, bool has_parts, sb_buffer *head,
                      sb_error *err) {
    // Version 1.0, then the length of the text: 118 bytes, which hold the longest shape.
    static const char prefix[PREFIX_BYTES] = SB_NPY_MAGIC "\1\0\x76";
    return sb_buffer_append(head, prefix, sizeof prefix, err) &&
           sb_buffer_printf(head, err,
                            "{'descr': '%s', 'fortran_order': False, 'shape': (%lld, %zu, %zu%s), "
                            "} %s",
                            type, (long long)array->steps, array->header.inputs,
                            array->header.channels, has_parts ? ", 2" : "",
                            array->is_complete ? "" : SB_NPY_INCOMPLETE) &&
           sb_buffer_printf(head, err, "%*s\n", (int)(HEAD_BYTES - 1 - head->size), "");
}

static bool make_samples_head(sb_array_sink *array, sb_buffer *head, sb_error *err) {
    const sb_encoding *encoding = &array->encoder.encoding;
    bool is_complex = array->header.is_complex;
    if (encoding->kind == SB_FLOATING)
        return make_head(array, is_complex ? "<c8" : "<f4", false, head, err);
    sb_text type = sb_format("%ci%d", encoding->width > 8 ? '<' : '|', encoding->width / 8);
    return make_head(array, type.text, is_complex, head, err);
}

static sb_sink *open_sink(const sb_export *export, sb_error *err) {
    static const sb_array_format format = {
        .prepare = prepare_samples, .make_head = make_samples_head, .needs_length = true};
    return sb_array_sink_open(&format, export, err);
}

static bool prepare_mask(sb_array_sink *array, sb_error *err) {
    (void)err;
    array->header.is_complex = false;
    array->encoder.encoding = sb_whole_numbers(SB_SIGNED, 8);
    sb_header_set_encoding(&array->header, &array->encoder.encoding);
    return true;
}

static bool make_mask_head(sb_array_sink *array, sb_buffer *head, sb_error *err) {
    return make_head(array, "|b1", false, head, err);
}

sb_sink *sb_npy_mask_open(const sb_export *export, sb_error *err) {
    static const sb_array_format format = {
        .prepare = prepare_mask, .make_head = make_mask_head, .needs_length = true};
    return sb_array_sink_open(&format, export, err);
}

static bool recognize(const uint8_t *bytes, size_t size) {
    return sb_starts_with(bytes, size, SB_NPY_MAGIC);
}

const sb_file_format sb_npy_format = {
    .name = "npy",
    .endings = ".npy",
    .recognize = recognize,
    .open_source = sb_npy_source_open,
    .import_takes = SB_TAKES_BITS | SB_TAKES_COMPLEX | SB_TAKES_SHAPE,
    .open_sink = open_sink,
    .export_takes = SB_TAKES_BITS | SB_TAKES_CODES,
    .is_plain_array = true,
};
