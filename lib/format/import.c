#include "format/import.h"

#include "base/utc.h"
#include "format/labels.h"
#include "format/text_formats.h"
#include "stream/reader.h"
#include "stream/values.h"

enum { STREAM_SNIFF_BYTES = 64 };

// A format's source, with the labels applied and NaN and infinity flagged.
typedef struct {
    sb_source source;
    sb_import import;
    sb_source *file;
    sb_pool pools[2]; // of this segment's header and the one before, which a sink may still hold
    size_t segments;
    sb_ratio delay; // by which --start moves every segment, in seconds
    // The event that was read early, to learn the index of the first step.
    bool is_holding;
    sb_event held;
    sb_parcel parcel;
    sb_error failure;
    uint64_t nonfinite;
} labelled;

static void move_start(labelled *self) {
    sb_header *header = &self->source.header;
    if (self->segments == 1) {
        self->held = self->file->read(self->file, &self->parcel, &self->failure);
        self->is_holding = true;
        int64_t first = self->held == SB_GOT_BLOCK ? self->parcel.first : 0;
        self->delay = sb_sub(sb_utc_elapsed(header->epoch, self->import.labels.start),
                             sb_time_at(header, sb_whole(first)));
    }
    sb_ratio zero = sb_add(header->offset, self->delay); // from the old epoch to index 0
    sb_header moved = *header;
    sb_header_set_start(&moved, sb_utc_after(header->epoch, zero));
    header->offset = sb_sub(zero, sb_utc_elapsed(header->epoch, sb_whole(moved.epoch)));
    header->epoch = moved.epoch;
}

static bool label_header(labelled *self, sb_error *err) {
    sb_header *header = &self->source.header;
    const sb_labels *labels = &self->import.labels;
    sb_pool *pool = &self->pools[self->segments++ % 2];
    sb_pool_free(pool);
    // A copy, since reading early may bring the format to its next header.
    if (!sb_header_clone(header, &self->file->header, pool, err) ||
        !sb_apply_labels(header, labels, pool, err))
        return false;
    if (sb_has_value(labels->start))
        move_start(self);
    return sb_header_check(header, err);
}

static sb_event next_event(labelled *self, sb_parcel *parcel, sb_error *err) {
    if (!self->is_holding)
        return self->file->read(self->file, parcel, err);
    self->is_holding = false;
    if (self->held == SB_GOT_ERROR)
        *err = self->failure;
    if (self->held == SB_GOT_BLOCK) {
        sb_parcel spare = *parcel;
        *parcel = self->parcel;
        self->parcel = spare;
    }
    return self->held;
}

static sb_event read_labelled(sb_source *source, sb_parcel *parcel, sb_error *err) {
    labelled *self = (labelled *)source;
    sb_event event = next_event(self, parcel, err);
    if (event == SB_GOT_HEADER)
        return label_header(self, err) ? event : SB_GOT_ERROR;
    if (event == SB_GOT_BLOCK) {
        size_t found = sb_flag_nonfinite(&source->header, parcel);
        self->nonfinite += found;
        return !found || sb_flags_tidy(&parcel->flags, err) ? event : SB_GOT_ERROR;
    }
    if (self->nonfinite)
        sb_note(self->import.log, "flagged %llu numbers that are NaN or infinite",
                (unsigned long long)self->nonfinite);
    return event;
}

static bool labelled_extent(sb_source *source, int64_t *first, int64_t *end, sb_error *err) {
    sb_source *file = ((labelled *)source)->file;
    return file->extent(file, first, end, err);
}

static bool seek_labelled(sb_source *source, int64_t index, sb_error *err) {
    labelled *self = (labelled *)source;
    self->is_holding &= self->held != SB_GOT_BLOCK;
    return self->file->seek(self->file, index, err);
}

static void release_labelled(void *object) {
    labelled *self = object;
    sb_pool_free(&self->pools[0]);
    sb_pool_free(&self->pools[1]);
    sb_parcel_free(&self->parcel);
}

static bool check_options(const sb_file_format *format, const sb_import *import, sb_error *err) {
    if (!format->open_source)
        return sb_refuse(err, "%s can be written but not read; see subband-formats(5)",
                         format->name);
    unsigned given =
        (import->bits ? SB_TAKES_BITS : 0) | (import->is_complex ? SB_TAKES_COMPLEX : 0) |
        (import->inputs ? SB_TAKES_INPUTS : 0) | (import->channels ? SB_TAKES_CHANNELS : 0) |
        (import->dtype ? SB_TAKES_DTYPE : 0) | (import->recover ? SB_TAKES_RECOVER : 0) |
        (import->memory ? SB_TAKES_MEMORY : 0);
    return sb_refuse_unused(format, given & ~format->import_takes, err);
}

static const sb_file_format *recognize(sb_input *input, sb_error *err) {
    size_t size;
    // A stream shows itself in its first line, and a live one should not wait for more.
    const uint8_t *bytes = sb_input_peek(input, STREAM_SNIFF_BYTES, &size, err);
    if (bytes && !sb_looks_like_stream(bytes, size))
        bytes = sb_input_peek(input, SB_SNIFF_BYTES, &size, err);
    if (!bytes)
        return NULL;
    const sb_file_format *format = sb_format_by_content(bytes, size);
    format = format ? format : sb_format_by_ending(input->path);
    if (!format && sb_looks_like_numbers(bytes, size))
        format = &sb_text_format;
    if (!format)
        sb_set_error(err, SB_BAD_DATA,
                     "cannot tell the format of %s%s; give --format, such as raw, cu8 or text",
                     input->name, size ? "" : ", which is empty");
    return format;
}

sb_source *sb_import_open(const sb_import *import, sb_error *err) {
    const sb_file_format *format = import->format ? import->format : recognize(import->input, err);
    if (!format || !check_options(format, import, err))
        return NULL;
    labelled *self = sb_alloc(import->pool, 1, sizeof *self, err);
    if (!self || !sb_defer(import->pool, release_labelled, self, err))
        return NULL;
    sb_explain(import->log, "reading %s as %s", import->input->name, format->name);
    self->import = *import;
    self->import.format = format;
    self->file = format->open_source(&self->import, err);
    if (!self->file)
        return NULL;
    self->source = *self->file;
    self->source.read = read_labelled;
    self->source.extent = self->file->extent ? labelled_extent : NULL;
    self->source.seek = self->file->seek ? seek_labelled : NULL;
    return &self->source;
}
