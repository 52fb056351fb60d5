#include "public/public.h"

#include "base/utc.h"
#include "stream/values.h"
#include "stream/writer.h"

#include <string.h>

struct subband_writer {
    sb_pool pool;
    sb_output *output;
    sb_sink *sink;
    subband_header *header;
    sb_parcel parcel;
    sb_ratio last_mark;
    sb_error failure; // the first, after which nothing more is written
};

subband_writer *subband_writer_open(const char *path) {
    sb_error *err = sb_public_error();
    subband_writer *self = sb_public_new(sizeof *self);
    if (self && (self->output = sb_output_open(&self->pool, path, err)) &&
        (self->sink = sb_writer_open(&self->pool, self->output, 0, (sb_part){1, 1}, err)))
        return self;
    sb_public_free(self);
    return NULL;
}

static bool is_sound(const subband_writer *self) {
    if (self->failure.fault)
        *sb_public_error() = self->failure;
    return !self->failure.fault;
}

static bool remember(subband_writer *self, bool succeeded) {
    if (!succeeded)
        self->failure = *sb_public_error();
    return succeeded;
}

bool subband_begin(subband_writer *writer, const subband_header *header) {
    if (!is_sound(writer))
        return false;
    subband_header *old = writer->header;
    writer->header = header ? subband_header_edit(header, "") : NULL;
    writer->last_mark = (sb_ratio){0, 0};
    if (!header && !sb_public_error()->fault) // else the call that gave NULL has said why
        sb_set_error(sb_public_error(), SB_BAD_USAGE, "a segment needs a header");
    bool ok = writer->header &&
              writer->sink->begin(writer->sink, &writer->header->header, sb_public_error());
    subband_header_free(old);
    return remember(writer, ok);
}

static bool take_marks(subband_writer *self, const subband_block *block, const sb_header *from,
                       sb_error *err) {
    const sb_header *to = &self->header->header;
    for (size_t i = 0; i < block->mark_count; i++) {
        subband_mark mark = block->marks[i];
        if (mark.numerator >= mark.denominator)
            return sb_refuse(err, "the mark at index %lld needs a numerator below its denominator",
                             (long long)mark.index);
        sb_ratio at = sb_add(sb_whole(mark.index), sb_fraction(mark.numerator, mark.denominator));
        if (from)
            at = sb_index_at(
                to, sb_add(sb_time_at(from, at), sb_utc_elapsed(to->epoch, sb_whole(from->epoch))));
        if (sb_compare(at, self->last_mark) < 0)
            return sb_refuse(err, "the mark at index %lld is before the last; keep them in order",
                             (long long)mark.index);
        self->last_mark = at;
        if (!sb_parcel_add_mark(&self->parcel, (sb_mark){at, mark.code}, err))
            return false;
    }
    return true;
}

// Steps that are flagged alike share their flags, one for each run of channels.
static void take_flags(const sb_header *header, const uint8_t *mask, sb_parcel *parcel) {
    size_t channels = header->channels, lanes = header->inputs * channels;
    for (size_t step = 0, end; step < parcel->count; step = end) {
        const uint8_t *row = mask + step * lanes;
        for (end = step + 1; end < parcel->count && !memcmp(row, mask + end * lanes, lanes);)
            end++;
        for (size_t lane = 0; lane < lanes; lane++)
            if (row[lane])
                sb_flags_add(&parcel->flags,
                             (sb_flag){parcel->first + (int64_t)step, parcel->first + (int64_t)end,
                                       (uint32_t)(lane / channels), 1, (uint32_t)(lane % channels),
                                       1, row[lane]});
    }
}

static bool write_block(subband_writer *self, const subband_block *block, const sb_header *from,
                        sb_error *err) {
    if (!self->header)
        return sb_refuse(err, "a block came before any header; call subband_begin first");
    const sb_header *header = &self->header->header;
    void *samples = sb_parcel_start(&self->parcel, header, block->first, block->steps, err);
    if (!samples || !take_marks(self, block, from, err))
        return false;
    if (block->steps)
        memcpy(samples, block->values, block->steps * sb_step_bytes(header));
    if (block->flags)
        take_flags(header, block->flags, &self->parcel);
    sb_flag_nonfinite(header, &self->parcel);
    if (!sb_flags_tidy(&self->parcel.flags, err))
        return false;
    sb_block whole = sb_parcel_block(&self->parcel);
    // The caller may now wait for live input, so nothing is held back.
    return self->sink->write(self->sink, &whole, err) && self->sink->flush(self->sink, err);
}

bool subband_write(subband_writer *writer, const subband_block *block,
                   const subband_header *marks_from) {
    return is_sound(writer) &&
           remember(writer, write_block(writer, block, marks_from ? &marks_from->header : NULL,
                                        sb_public_error()));
}

bool subband_writer_close(subband_writer *writer, bool complete) {
    if (!writer)
        return false;
    sb_error *err = sb_public_error();
    if (!complete && !err->fault)
        sb_set_error(err, SB_BAD_DATA, "the stream was left incomplete");
    bool ok = is_sound(writer) &&
              (writer->header ? writer->sink->end(writer->sink, complete, err)
                              : !complete || sb_refuse(err, "the stream has no header; call "
                                                            "subband_begin before closing it"));
    ok = sb_output_close(writer->output, ok && complete, err);
    subband_header_free(writer->header);
    sb_parcel_free(&writer->parcel);
    sb_public_free(writer);
    return ok;
}
