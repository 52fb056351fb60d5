#include "format/array_sink.h"

static bool begin_array(sb_sink *sink, const sb_header *header, sb_error *err) {
    sb_array_sink *array = (sb_array_sink *)sink;
    array->header = *header;
    if (!array->format->prepare(array, err))
        return false;
    array->prepared = true;
    sb_explain(array->export->log, "the file holds %s",
               sb_encoding_text(&array->encoder.encoding).text);
    return true;
}

static bool make_head(sb_array_sink *array, sb_error *err) {
    array->head.size = 0;
    return !array->format->make_head || array->format->make_head(array, &array->head, err);
}

static bool write_head(sb_array_sink *array, sb_error *err) {
    return make_head(array, err) &&
           (!array->head.size ||
            sb_output_write(array->output, array->head.data, array->head.size, err));
}

// The head waits for the first block, whose index gives the start time.
static bool start(sb_array_sink *array, int64_t first, sb_error *err) {
    array->started = true;
    array->first = first;
    if (!array->format->needs_length || array->output->can_patch)
        return write_head(array, err);
    sb_explain(array->export->log, "the length comes first, so samples wait in a temporary file");
    array->spool = sb_spool_open(array->export->pool, err);
    return array->spool;
}

static const void *reorder(sb_array_sink *array, const sb_block *block, sb_error *err) {
    const sb_header *header = &array->header;
    size_t row = sb_step_bytes(header) / header->inputs, size = row / header->channels;
    size_t rows = block->count * header->inputs;
    if (!sb_buffer_reserve(&array->reordered, rows, row, err))
        return NULL;
    for (size_t c = 0; c < header->channels; c++)
        sb_copy_strided((char *)array->reordered.data + c * size, row,
                        (const char *)block->samples + array->channel_order[c] * size, row, rows,
                        size);
    return array->reordered.data;
}

static bool write_array(sb_sink *sink, const sb_block *block, sb_error *err) {
    sb_array_sink *array = (sb_array_sink *)sink;
    if (!array->started && !start(array, block->first, err))
        return false;
    size_t numbers = block->count * sb_step_numbers(&array->header);
    size_t size = numbers * (size_t)array->encoder.encoding.width / 8;
    const void *samples = array->channel_order ? reorder(array, block, err) : block->samples;
    const void *bytes =
        samples ? sb_encode(&array->encoder, &array->header, samples, numbers, err) : NULL;
    array->steps += (int64_t)block->count;
    array->bytes += (int64_t)size;
    return bytes && (array->spool ? sb_spool_write(array->spool, bytes, size, err)
                                  : sb_output_write(array->output, bytes, size, err));
}

static bool flush_array(sb_sink *sink, sb_error *err) {
    return sb_output_flush(((sb_array_sink *)sink)->output, err);
}

static bool settle_head(sb_array_sink *array, sb_error *err) {
    if (!array->started || array->spool)
        return write_head(array, err) &&
               (!array->spool || sb_spool_send(array->spool, array->output, err));
    if (!array->output->can_patch || !array->head.size)
        return true;
    return make_head(array, err) &&
           sb_output_patch(array->output, 0, array->head.data, array->head.size, err);
}

static bool end_array(sb_sink *sink, bool complete, sb_error *err) {
    sb_array_sink *array = (sb_array_sink *)sink;
    if (!array->prepared)
        return true;
    array->has_ended = true;
    array->is_complete = complete;
    sb_encoder_report(&array->encoder, array->export->log);
    return settle_head(array, err) &&
           (!array->format->write_tail || array->format->write_tail(array, err));
}

sb_sink *sb_array_sink_open(const sb_array_format *format, const sb_export *export, sb_error *err) {
    sb_pool *pool = export->pool;
    sb_array_sink *array = sb_alloc(pool, 1, SB_MAX(format->size, sizeof *array), err);
    if (!array || !sb_own_encoder(pool, &array->encoder, err) ||
        !sb_own_buffer(pool, &array->head, err) || !sb_own_buffer(pool, &array->reordered, err))
        return NULL;
    array->sink = (sb_sink){begin_array, write_array, flush_array, end_array};
    array->export = export;
    array->output = export->output;
    array->format = format;
    return &array->sink;
}

bool sb_close_beside(sb_output *output, bool complete, sb_error *err) {
    sb_error unused = {0};
    return sb_output_close(output, complete, complete ? err : &unused) || !complete;
}
