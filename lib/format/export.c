#include "format/export.h"

#include "format/array_sink.h"
#include "format/axes.h"
#include "format/npy.h"
#include "stream/stage.h"
#include "stream/values.h"

#include <math.h>

// Unless --max-gap says otherwise, one gap may become so many zeros: 1 GiB of floats.
enum { USUAL_GAP_NUMBERS = 1 << 28 };

typedef struct {
    sb_sink sink;
    sb_export export, mask_export;
    sb_sink *file, *mask;
    sb_header in, header; // as it comes, and as the format gets it
    bool begun, has_index;
    int64_t next, filled;
    sb_buffer zeros, reasons, codes, widened, marks;
} exporter;

static bool end_export(sb_sink *sink, bool complete, sb_error *err) {
    exporter *self = (exporter *)sink;
    if (self->filled)
        sb_note(self->export.log, "%lld missing steps were written as zeros",
                (long long)self->filled);
    return self->file->end(self->file, complete, err) &&
           (!self->mask || (self->mask->end(self->mask, complete, err) &&
                            sb_close_beside(self->mask_export.output, complete, err)));
}

// No `end` follows a failure, so what is good is saved now.
static bool give_up(exporter *self) {
    sb_error unused = {0};
    end_export(&self->sink, false, &unused);
    return false;
}

static bool check_segment(const exporter *self, const sb_header *header, sb_error *err) {
    const sb_file_format *format = self->export.format;
    if (self->begun && !(format->keeps_segments && sb_are_alike(&self->in, header)))
        return sb_fail(err,
                       "%s cannot hold the new segment (%s) after index %lld; export each alone",
                       format->name, sb_header_summary(header).text, (long long)self->next - 1);
    if (self->export.codes && !header->bits)
        return sb_fail(err, "--codes needs integers, and this stream is float; use requant first");
    return format->is_plain_array || sb_need_unpaired(header, err);
}

static bool begin_export(sb_sink *sink, const sb_header *header, sb_error *err) {
    exporter *self = (exporter *)sink;
    if (!check_segment(self, header, err))
        return give_up(self);
    bool is_first = !self->begun;
    self->begun = true;
    self->has_index = false;
    self->in = self->header = *header;
    // A gap can be exact zeros only if the type has a code for them.
    if (!self->export.codes && (header->has_levels || header->bias != floor(header->bias)))
        self->header.has_blank = header->bits && header->bits < 64;
    sb_explain(self->export.log, "writing %s as %s", sb_header_summary(header).text,
               self->export.format->name);
    return self->file->begin(self->file, &self->header, err) &&
           (!self->mask || !is_first || self->mask->begin(self->mask, header, err));
}

static bool write_mask(exporter *self, const sb_block *block, sb_error *err) {
    size_t lanes = self->header.inputs * self->header.channels;
    if (!sb_buffer_reserve(&self->reasons, block->count, lanes, err))
        return false;
    uint8_t *mask = self->reasons.data;
    sb_block_mask(&self->header, block, mask);
    for (size_t i = 0; block->flag_count && i < block->count * lanes; i++)
        mask[i] = mask[i] != 0;
    sb_block marked = {.first = block->first, .count = block->count, .samples = mask};
    return self->mask->write(self->mask, &marked, err);
}

// The marks of an empty block wait for the next one that has steps.
static bool pass_on(exporter *self, sb_block block, sb_error *err) {
    self->next = sb_block_end(&block);
    if (!sb_buffer_append(&self->marks, block.marks, block.mark_count * sizeof(sb_mark), err))
        return false;
    if (!block.count)
        return true;
    block.marks = self->marks.data;
    block.mark_count = self->marks.size / sizeof(sb_mark);
    self->marks.size = 0;
    return self->file->write(self->file, &block, err) &&
           (!self->mask || write_mask(self, &block, err));
}

static sb_wide longest_gap(const exporter *self) {
    sb_quantity limit = self->export.max_gap;
    if (!sb_has_value(limit.value))
        return USUAL_GAP_NUMBERS / sb_step_numbers(&self->header);
    return sb_floor(limit.unit == SB_SECONDS ? sb_mul(limit.value, self->header.rate)
                                             : limit.value);
}

static bool fill_gap(exporter *self, int64_t end, sb_error *err) {
    const sb_header *header = &self->header;
    sb_wide missing = (sb_wide)end - self->next;
    if (missing > longest_gap(self)) {
        sb_set_error(err, SB_BAD_DATA,
                     "a gap of %s steps at index %lld is too long to write as zeros; export each "
                     "side with pick, or raise --max-gap",
                     sb_exact(sb_whole(missing)).text, (long long)self->next);
        return give_up(self);
    }
    size_t most = (size_t)SB_MIN(missing, (sb_wide)sb_usual_steps(header));
    if (!sb_buffer_reserve(&self->zeros, most, sb_step_bytes(header), err))
        return false;
    sb_store_zeros(header, most * sb_step_numbers(header), self->zeros.data);
    while (self->next < end) {
        sb_block block = {.first = self->next, .samples = self->zeros.data, .flag_count = 1};
        block.count = (size_t)SB_MIN((sb_wide)end - self->next, (sb_wide)most);
        sb_flag lost = sb_flag_steps(header, block.first, sb_block_end(&block), SB_FLAG_LOST);
        block.flags = &lost;
        self->filled += (int64_t)block.count;
        if (!pass_on(self, block, err))
            return false;
    }
    return true;
}

static bool widen(exporter *self, sb_block *block, sb_error *err) {
    size_t count = block->count * sb_step_numbers(&self->in);
    if (sb_number_bytes(&self->in) == sb_number_bytes(&self->header))
        return true;
    if (!sb_buffer_reserve(&self->codes, count, sizeof(int64_t), err) ||
        !sb_buffer_reserve(&self->widened, count, sb_number_bytes(&self->header), err))
        return false;
    sb_load_codes(&self->in, block->samples, count, self->codes.data);
    sb_store_codes(&self->header, self->codes.data, count, self->widened.data);
    block->samples = self->widened.data;
    return true;
}

static bool write_export(sb_sink *sink, const sb_block *block, sb_error *err) {
    exporter *self = (exporter *)sink;
    bool follows_gap = self->has_index && block->first > self->next;
    self->has_index = true;
    sb_block wide = *block;
    return (!follows_gap || self->export.format->keeps_gaps || fill_gap(self, block->first, err)) &&
           widen(self, &wide, err) && pass_on(self, wide, err);
}

static bool flush_export(sb_sink *sink, sb_error *err) {
    sb_sink *file = ((exporter *)sink)->file;
    return !file->flush || file->flush(file, err);
}

static bool open_mask(exporter *self, sb_error *err) {
    const sb_export *export = &self->export;
    sb_output *output = sb_output_open(export->pool, export->mask_path, err);
    if (!output || !sb_output_check_binary(output, "the mask of flags", err))
        return false;
    self->mask_export = (sb_export){.pool = export->pool, .output = output};
    self->mask = sb_npy_mask_open(&self->mask_export, err);
    return self->mask;
}

static void release(void *object) {
    exporter *self = object;
    sb_buffer_free(&self->zeros);
    sb_buffer_free(&self->reasons);
    sb_buffer_free(&self->codes);
    sb_buffer_free(&self->widened);
    sb_buffer_free(&self->marks);
}

sb_sink *sb_export_open(const sb_export *export, sb_error *err) {
    const sb_file_format *format = export->format;
    sb_pool *pool = export->pool;
    if (!format->is_text && !sb_output_check_binary(export->output, format->name, err))
        return NULL;
    exporter *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self || !sb_defer(pool, release, self, err))
        return NULL;
    self->sink = (sb_sink){begin_export, write_export, flush_export, end_export};
    self->export = *export;
    self->file = format->open_sink(&self->export, err);
    return self->file && (!export->mask_path || open_mask(self, err)) ? &self->sink : NULL;
}
