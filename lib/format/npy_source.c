#include "format/npy.h"

#include "base/limits.h"
#include "format/array_source.h"
#include "format/npy_header.h"
#include "format/spool.h"

enum { COLUMN_BLOCK_BYTES = 1 << 22 }; // large, since each column of a block costs a seek

static bool check_axis(const char *name, int64_t size, int64_t given, int64_t most, sb_error *err) {
    if (size < 1 || size > most)
        return sb_fail(err, "the array has %lld %s, not 1 to %lld; its first axis must be time",
                       (long long)size, name, (long long)most);
    if (given && given != size)
        return sb_refuse(err, "--%s %lld contradicts the array, which has %lld; leave it out", name,
                         (long long)given, (long long)size);
    return true;
}

// `has_parts` is set when the last axis holds I and Q.
static bool make_header(sb_array_source *array, const sb_npy_header *npy, bool *has_parts,
                        sb_error *err) {
    const sb_import *import = array->import;
    bool is_complex = npy->is_complex;
    array->encoding = npy->encoding;
    *has_parts = import->is_complex && !is_complex;
    size_t axes = npy->axes - *has_parts;
    if (*has_parts && (!axes || npy->shape[axes] != 2))
        return sb_fail(err, "--complex needs a last axis of 2 after time; reshape the array");
    if (axes > 3)
        return sb_fail(err, "the array has 4 axes, not (time, input, channel); if the last holds "
                            "I and Q, give --complex");
    int64_t inputs = axes > 1 ? npy->shape[1] : 1, channels = axes > 2 ? npy->shape[2] : 1;
    if (!check_axis("inputs", inputs, import->inputs, SB_MAX_INPUTS, err) ||
        !check_axis("channels", channels, import->channels, SB_MAX_CHANNELS, err))
        return false;
    array->source.header =
        sb_header_make((size_t)inputs, (size_t)channels, is_complex || *has_parts, sb_whole(1));
    array->remaining = npy->shape[0];
    if (array->encoding.kind != SB_FLOATING && array->encoding.width == 64 && !import->bits &&
        !import->labels.step)
        sb_note(import->log, "64-bit integers are read as fractions of 2^63; give --bits or --step "
                             "if they are smaller codes");
    return sb_narrow_encoding(&array->encoding, import->bits, err);
}

// In Fortran order time is the fastest axis, so the file is a row of columns.
typedef struct {
    sb_array_source array;
    sb_event (*read_rows)(sb_source *source, sb_parcel *parcel, sb_error *err);
    size_t columns;
    size_t item_numbers, item_bytes; // of one step of a column, in the file
    int64_t present;                 // steps that the last column has
} npy_source;

// Lowers parcel->count if a number does not fit.
static bool read_column(npy_source *self, size_t column, sb_parcel *parcel, sb_error *err) {
    sb_array_source *array = &self->array;
    const sb_header *header = &array->source.header;
    int64_t item = (int64_t)column * array->total + array->next;
    if (!sb_input_seek(array->source.input, array->origin + item * (int64_t)self->item_bytes,
                       err) ||
        !sb_read_head(array->source.input, array->bytes.data, parcel->count * self->item_bytes,
                      err))
        return false;
    parcel->count = sb_decode(&array->encoding, header, array->bytes.data,
                              parcel->count * self->item_numbers, array->tiles.data) /
                    self->item_numbers;
    size_t lanes = header->inputs * header->channels, step_bytes = sb_step_bytes(header);
    size_t lane = column % header->inputs * header->channels + column % lanes / header->inputs;
    size_t size = self->item_numbers * sb_number_bytes(header);
    char *to = (char *)parcel->samples.data + lane * (step_bytes / lanes) + column / lanes * size;
    sb_copy_strided(to, step_bytes, array->tiles.data, size, parcel->count, size);
    return true;
}

static sb_event read_columns(sb_source *source, sb_parcel *parcel, sb_error *err) {
    npy_source *self = (npy_source *)source;
    sb_array_source *array = &self->array;
    if (!array->announced || array->next >= self->present) {
        array->remaining = 0; // the array source has only the first and last events to give
        return self->read_rows(source, parcel, err);
    }
    size_t step_bytes = sb_step_bytes(&source->header);
    size_t count =
        SB_MIN(COLUMN_BLOCK_BYTES / step_bytes + 1, (size_t)(self->present - array->next));
    if (!sb_parcel_start(parcel, &source->header, array->next, count, err) ||
        !sb_buffer_reserve(&array->bytes, count, self->item_bytes, err) ||
        !sb_buffer_reserve(&array->tiles, count, step_bytes / self->columns, err))
        return SB_GOT_ERROR;
    for (size_t column = 0; column < self->columns; column++)
        if (!read_column(self, column, parcel, err))
            return SB_GOT_ERROR;
    array->next += (int64_t)parcel->count;
    if (parcel->count < count) {
        sb_does_not_fit(source->input, array->next, source->header.bits, &array->failure);
        self->present = array->next;
    }
    return SB_GOT_BLOCK;
}

static void use_columns(npy_source *self, bool has_parts) {
    sb_array_source *array = &self->array;
    sb_source *source = &array->source;
    self->item_numbers = source->header.is_complex && !has_parts ? 2 : 1;
    self->item_bytes = self->item_numbers * (size_t)array->encoding.width / 8;
    self->columns = sb_step_numbers(&source->header) / self->item_numbers;
    sb_wide items = (source->input->size - array->origin) / (int64_t)self->item_bytes;
    items -= (sb_wide)(self->columns - 1) * array->total;
    self->present = (int64_t)SB_MAX(0, SB_MIN(items, array->total));
    if (self->present < array->total)
        sb_cut_short(source->input, self->present, &array->failure);
    self->read_rows = source->read;
    source->read = read_columns;
}

sb_source *sb_npy_source_open(const sb_import *import, sb_error *err) {
    npy_source *self = sb_array_source_new(import, sizeof *self, err);
    sb_npy_header npy;
    bool has_parts;
    if (!self || !sb_read_npy_header(import->pool, import->input, &npy, err) ||
        !make_header(&self->array, &npy, &has_parts, err))
        return NULL;
    sb_source *source = &self->array.source;
    if (npy.is_incomplete)
        sb_left_incomplete(source->input, &self->array.failure);
    if (npy.is_fortran)
        source->input = sb_make_seekable(import->pool, source->input, err);
    if (!source->input || !sb_array_start(&self->array, err))
        return NULL;
    if (npy.is_fortran)
        use_columns(self, has_parts);
    return source;
}
