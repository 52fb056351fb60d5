#include "format/array_source.h"

#include "format/axes.h"

bool sb_cut_short(const sb_input *input, int64_t steps, sb_error *err) {
    return sb_fail(err, "%s is cut short after %lld whole steps; check the copy, and the format",
                   input->name, (long long)steps);
}

bool sb_does_not_fit(const sb_input *input, int64_t step, int bits, sb_error *err) {
    return sb_fail(err, "step %lld of %s holds a number that needs over %d bits; raise --bits",
                   (long long)step, input->name, bits);
}

bool sb_left_incomplete(const sb_input *input, sb_error *err) {
    return sb_fail(err, "%s is cut short, since the pipeline that wrote it failed; make it again",
                   input->name);
}

static bool head_cut_short(const sb_input *input, sb_error *err) {
    return sb_fail(err, "the file is cut short at byte %lld, inside a header; check the copy",
                   (long long)input->position);
}

bool sb_read_head(sb_input *input, void *bytes, size_t size, sb_error *err) {
    size_t got;
    return sb_input_read(input, bytes, size, &got, err) &&
           (got == size || head_cut_short(input, err));
}

bool sb_skip_head(sb_input *input, int64_t size, sb_error *err) {
    int64_t got;
    return sb_input_skip(input, size, &got, err) && (got == size || head_cut_short(input, err));
}

int64_t sb_array_step_bits(const sb_array_source *array) {
    return (int64_t)sb_step_numbers(&array->source.header) * array->encoding.width;
}

// The fewest steps that can be read by themselves.
static size_t unit_steps(const sb_array_source *array) {
    return array->tiling.steps ? array->tiling.steps
                               : (size_t)(8 / sb_gcd(sb_array_step_bits(array), 8));
}

static void untile(const sb_array_source *array, size_t count, char *samples) {
    const sb_header *header = &array->source.header;
    const sb_tiling *tiling = &array->tiling;
    size_t step_bytes = sb_step_bytes(header);
    size_t size = step_bytes / header->inputs / header->channels;
    for (size_t step = 0; step < count; step++) {
        size_t within = step % tiling->steps;
        const char *from = (const char *)array->tiles.data + (step - within) * step_bytes +
                           within * tiling->step * size;
        for (size_t i = 0; i < header->inputs; i++, samples += header->channels * size)
            sb_copy_strided(samples, size, from + i * tiling->input * size, tiling->channel * size,
                            header->channels, size);
    }
}

// Decodes the steps in `bytes` into the parcel, as far as they are good.
static bool decode_steps(sb_array_source *array, size_t count, sb_parcel *parcel, sb_error *err) {
    const sb_header *header = &array->source.header;
    char *samples = sb_parcel_start(parcel, header, array->next, count, err);
    bool is_tiled = array->tiling.steps;
    if (!samples ||
        (is_tiled && !sb_buffer_reserve(&array->tiles, count, sb_step_bytes(header), err)))
        return false;
    size_t numbers = sb_step_numbers(header);
    size_t good = sb_decode(&array->encoding, header, array->bytes.data, count * numbers,
                            is_tiled ? array->tiles.data : samples);
    parcel->count = good / numbers;
    if (is_tiled)
        untile(array, parcel->count, samples);
    if (parcel->count < count) {
        sb_does_not_fit(array->source.input, array->next + (int64_t)parcel->count, header->bits,
                        &array->failure);
        array->remaining = 0;
        array->next_run = NULL;
    }
    return true;
}

// One large step is taken as it arrives, so that memory is not spent on a header's word.
static bool fetch(sb_array_source *array, size_t size, size_t unit, size_t *got, sb_error *err) {
    sb_input *input = array->source.input;
    array->bytes.size = 0;
    if (size == unit)
        return sb_input_append(input, &array->bytes, size, got, err);
    return sb_buffer_reserve(&array->bytes, size, 1, err) &&
           sb_input_read_live(input, array->bytes.data, size, unit, got, err);
}

static bool read_steps(sb_array_source *array, sb_parcel *parcel, sb_error *err) {
    const sb_header *header = &array->source.header;
    size_t bits = (size_t)sb_array_step_bits(array), unit = unit_steps(array), got;
    size_t wanted = SB_MIN(sb_round_up(sb_usual_steps(header), unit), (size_t)array->remaining);
    size_t size = (wanted * bits + 7) / 8, unit_bytes = SB_MIN(unit * bits / 8, size);
    bool in_place = sb_is_native(&array->encoding, header) && !array->tiling.steps && wanted > 1;
    if (in_place) {
        void *samples = sb_parcel_start(parcel, header, array->next, wanted, err);
        if (!samples ||
            !sb_input_read_live(array->source.input, samples, size, unit_bytes, &got, err))
            return false;
    } else if (!fetch(array, size, unit_bytes, &got, err)) {
        return false;
    }
    size_t count = SB_MIN(8 * got / bits, wanted);
    count -= array->tiling.steps ? count % unit : 0;
    if (array->remaining != SB_UNKNOWN_STEPS)
        array->remaining -= (int64_t)count;
    int64_t spare = (int64_t)(got - (count * bits + 7) / 8);
    if (!got || spare) {
        bool may_end = array->may_end_early || array->remaining == SB_UNKNOWN_STEPS;
        if (!may_end || spare > array->trailer_bytes)
            sb_cut_short(array->source.input, array->next + (int64_t)count, &array->failure);
        array->remaining = 0;
        array->next_run = NULL;
    }
    parcel->count = count;
    if (count && !in_place && !decode_steps(array, count, parcel, err))
        return false;
    array->next += (int64_t)parcel->count;
    return true;
}

static sb_event finish(sb_array_source *array, sb_error *err) {
    if (array->failure.fault) {
        *err = array->failure;
        return SB_GOT_ERROR;
    }
    sb_input *input = array->source.input;
    int64_t unread = input->size - input->position;
    if (input->size < 0 && !sb_input_skip(input, INT64_MAX, &unread, err))
        return SB_GOT_ERROR;
    if (unread > array->trailer_bytes)
        sb_note(array->import->log,
                "%lld bytes follow the %lld steps that the header of %s counts; they were left out",
                (long long)unread, (long long)array->next, input->name);
    return SB_GOT_END;
}

static sb_event read_array(sb_source *source, sb_parcel *parcel, sb_error *err) {
    sb_array_source *array = (sb_array_source *)source;
    if (!array->announced) {
        array->announced = true;
        return SB_GOT_HEADER;
    }
    while (array->remaining || array->next_run) {
        if (!array->remaining) {
            sb_event event = array->next_run(array, err);
            if (event != SB_GOT_BLOCK)
                return event;
        } else if (!read_steps(array, parcel, err)) {
            return SB_GOT_ERROR;
        } else if (parcel->count) {
            return SB_GOT_BLOCK;
        }
    }
    return finish(array, err);
}

static int64_t steps_present(const sb_array_source *array) {
    sb_wide bits = (sb_wide)8 * (array->source.input->size - array->origin);
    return (int64_t)SB_MIN(bits / sb_array_step_bits(array), array->total);
}

static bool array_extent(sb_source *source, int64_t *first, int64_t *end, sb_error *err) {
    (void)err;
    *first = 0;
    *end = steps_present((sb_array_source *)source);
    return true;
}

static bool seek_array(sb_source *source, int64_t index, sb_error *err) {
    sb_array_source *array = (sb_array_source *)source;
    index = SB_MAX(0, SB_MIN(index, steps_present(array)));
    array->next = index - index % (int64_t)unit_steps(array);
    array->remaining = array->total - (array->total == SB_UNKNOWN_STEPS ? 0 : array->next);
    return sb_input_seek(source->input, array->origin + array->next * sb_array_step_bits(array) / 8,
                         err);
}

void *sb_array_source_new(const sb_import *import, size_t size, sb_error *err) {
    sb_array_source *array = sb_alloc(import->pool, 1, size, err);
    if (!array || !sb_own_buffer(import->pool, &array->bytes, err) ||
        !sb_own_buffer(import->pool, &array->tiles, err))
        return NULL;
    array->source.read = read_array;
    array->source.input = import->input;
    array->import = import;
    array->remaining = SB_UNKNOWN_STEPS;
    return array;
}

sb_source *sb_array_start(sb_array_source *array, sb_error *err) {
    sb_source *source = &array->source;
    sb_header_set_encoding(&source->header, &array->encoding);
    if (!sb_finish_header(&source->header, array->import->pool, err))
        return NULL;
    sb_explain(array->import->log, "the file holds %s", sb_encoding_text(&array->encoding).text);
    array->origin = source->input->position;
    array->total = array->remaining;
    if (source->input->size >= 0 && !array->next_run) {
        source->extent = array_extent;
        source->seek = seek_array;
    }
    return source;
}
