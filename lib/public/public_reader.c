#include "public/public.h"

#include "stream/reader.h"
#include "stream/values.h"

struct subband_reader {
    sb_pool pool;
    sb_source *source;
    subband_header *header;
    sb_parcel parcel;
    sb_buffer values, flags, marks;
    subband_event latest;
};

subband_reader *subband_reader_open(const char *path) {
    sb_error *err = sb_public_error();
    subband_reader *self = sb_public_new(sizeof *self);
    sb_input *input = self ? sb_input_open(&self->pool, path, err) : NULL;
    if (!input || !(self->source = sb_reader_open(&self->pool, input, false, NULL, err))) {
        sb_public_free(self);
        return NULL;
    }
    self->latest = SUBBAND_SEGMENT;
    return self;
}

static bool take_block(subband_reader *self, subband_block *block, sb_error *err) {
    const sb_header *header = &self->source->header;
    sb_block stored = sb_parcel_block(&self->parcel);
    if (!sb_buffer_reserve(&self->values, stored.count, sb_step_numbers(header) * sizeof(float),
                           err) ||
        !sb_buffer_reserve(&self->flags, stored.count, header->inputs * header->channels, err) ||
        !sb_buffer_reserve(&self->marks, stored.mark_count, sizeof(subband_mark), err))
        return false;
    sb_to_floats(header, stored.samples, stored.count * sb_step_numbers(header), self->values.data);
    if (stored.count)
        sb_block_mask(header, &stored, self->flags.data);
    subband_mark *marks = self->marks.data;
    for (size_t i = 0; i < stored.mark_count; i++) {
        sb_ratio position = stored.marks[i].position, rest = sb_wrap(position, sb_whole(1));
        marks[i] = (subband_mark){(int64_t)sb_floor(position), (uint64_t)rest.num,
                                  (uint64_t)rest.den, stored.marks[i].code};
    }
    *block = (subband_block){stored.first,     stored.count, self->values.data,
                             self->flags.data, marks,        stored.mark_count};
    return true;
}

static subband_event read_next(subband_reader *self, subband_block *block, sb_error *err) {
    switch (self->source->read(self->source, &self->parcel, err)) {
    case SB_GOT_HEADER:
        subband_header_free(self->header);
        self->header = sb_public_header(&self->source->header);
        return self->header ? SUBBAND_SEGMENT : SUBBAND_ERROR;
    case SB_GOT_BLOCK:
        return take_block(self, block, err) ? SUBBAND_BLOCK : SUBBAND_ERROR;
    case SB_GOT_END:
        return SUBBAND_END;
    default:
        return SUBBAND_ERROR;
    }
}

subband_event subband_read(subband_reader *reader, subband_block *block) {
    *block = (subband_block){0};
    if (reader->latest > SUBBAND_END)
        reader->latest = read_next(reader, block, sb_public_error());
    return reader->latest;
}

const subband_header *subband_reader_header(const subband_reader *reader) {
    return reader->header;
}

void subband_reader_close(subband_reader *reader) {
    if (!reader)
        return;
    subband_header_free(reader->header);
    sb_parcel_free(&reader->parcel);
    sb_buffer_free(&reader->values);
    sb_buffer_free(&reader->flags);
    sb_buffer_free(&reader->marks);
    sb_public_free(reader);
}
