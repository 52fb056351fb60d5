#include "format/sigmf.h"

#include "base/limits.h"
#include "base/utc.h"
#include "format/array_sink.h"
#include "format/axes.h"
#include "format/tar.h"
#include "format/target.h"
#include "stream/band.h"

#include <stdlib.h>
#include <string.h>

// The samples go to an array sink, and each break in them adds a capture.
typedef struct {
    sb_sink sink;
    const sb_export *export;
    sb_export data_export;
    sb_array_sink *data;
    sb_output *meta_output; // NULL for an archive
    sb_output *partner;     // the file of a pair that was not named
    json_t *meta;
    sb_header header;
    bool is_captured; // whether this segment has a capture
    int64_t next;
    int64_t count; // of steps so far, missing ones included
} sigmf_sink;

// An archive holds NAME/NAME.sigmf-data and NAME/NAME.sigmf-meta.
static void member_head(const sb_output *output, const char *ending, int64_t size, char *head) {
    const char *path = output->path && sb_ends_with(output->path, ".sigmf") ? output->path : "";
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    int length = *name ? (int)SB_MIN(strlen(name) - strlen(".sigmf"), 40) : 0;
    sb_text stem = sb_plain_text(sb_format("%.*s", length, name).text, ".", "recording");
    sb_tar_head(sb_format("%s/%s%s", stem.text, stem.text, ending).text, size, head);
}

static bool make_archive_head(sb_array_sink *array, sb_buffer *head, sb_error *err) {
    char block[SB_TAR_BLOCK];
    member_head(array->output, SB_SIGMF_DATA, array->bytes, block);
    return sb_buffer_append(head, block, sizeof block, err);
}

static bool prepare(sb_array_sink *array, sb_error *err) {
    static const sb_storage storage = {{8, 16, 32}, .keeps_integers = true};
    sb_note_flattening(&array->header, array->export->log);
    return sb_encoder_choose(&array->encoder, &storage, array->export, &array->header, err);
}

static bool describe(sigmf_sink *self, sb_error *err) {
    const sb_header *header = &self->header;
    const sb_encoding *encoding = &self->data->encoder.encoding;
    sb_text type = sb_format("%c%c%d%s", header->is_complex ? 'c' : 'r',
                             encoding->kind == SB_FLOATING ? 'f' : 'i', encoding->width,
                             encoding->width > 8 ? "_le" : "");
    const char *label = sb_target_of(header).name;
    json_t *description = json_string(label); // NULL unless there is one, in UTF-8
    if (label && !description)
        description = json_string(sb_plain_text(label, "", "").text);
    size_t lanes = header->inputs * header->channels;
    json_t *extension =
        json_pack("{s:s, s:s, s:b}", "name", "subband", "version", "1.0.0", "optional", 1);
    json_t *global =
        json_pack("{s:s, s:s, s:f, s:I, s:s, s:o*, s:[o]}", "core:version", "1.2.0",
                  "core:datatype", type.text, "core:sample_rate", sb_to_double(header->rate),
                  "core:num_channels", (json_int_t)lanes, "core:recorder", "Subband",
                  "core:description", description, "core:extensions", extension);
    self->meta = json_pack("{s:o, s:[], s:[]}", "global", global, "captures", "annotations");
    return sb_own_json(self->export->pool, self->meta, err);
}

static bool begin_sigmf(sb_sink *sink, const sb_header *header, sb_error *err) {
    sigmf_sink *self = (sigmf_sink *)sink;
    self->header = *header;
    self->is_captured = false;
    return self->meta ||
           (self->data->sink.begin(&self->data->sink, header, err) && describe(self, err));
}

static bool add_capture(sigmf_sink *self, int64_t first, sb_error *err) {
    sb_ratio time = sb_utc_of_step(&self->header, first);
    sb_band band = sb_band_of(&self->header, 0);
    sb_ratio offset = sb_band_offset(&self->header, 0);
    if (!sb_check_start(time, err))
        return false;
    // The count runs on from one segment into the next.
    sb_wide count = self->count + (self->is_captured ? (sb_wide)first - self->next : 0);
    self->count = (int64_t)SB_MIN(count, SB_MAX_INDEX);
    json_t *capture = json_pack("{s:I, s:I, s:s, s:f, s:s*, s:o*}", "core:sample_start",
                                (json_int_t)self->data->steps, "core:global_index",
                                (json_int_t)self->count, "core:datetime", sb_utc_text(time).text,
                                "core:frequency", sb_to_double(band.frequency), "subband:sideband",
                                band.sideband == SB_LOWER ? "lsb" : NULL, "subband:band_offset",
                                offset.num ? json_real(sb_to_double(offset)) : NULL);
    self->is_captured = true;
    return !json_array_append_new(json_object_get(self->meta, "captures"), capture) ||
           sb_fail(err, "out of memory for the SigMF captures; export a shorter stretch");
}

static bool write_sigmf(sb_sink *sink, const sb_block *block, sb_error *err) {
    sigmf_sink *self = (sigmf_sink *)sink;
    if ((!self->is_captured || block->first != self->next) && !add_capture(self, block->first, err))
        return false;
    self->next = sb_block_end(block);
    self->count += (int64_t)block->count;
    return self->data->sink.write(&self->data->sink, block, err);
}

static bool pad_archive(sb_output *output, size_t more_blocks, sb_error *err) {
    static const char zeros[3 * SB_TAR_BLOCK];
    size_t size = (size_t)sb_mod(-output->position, SB_TAR_BLOCK) + more_blocks * SB_TAR_BLOCK;
    return sb_output_write(output, zeros, size, err);
}

static bool write_meta(const sigmf_sink *self, sb_error *err) {
    char *text = json_dumps(self->meta, JSON_INDENT(4));
    if (!text)
        return sb_fail(err, "out of memory for the SigMF metadata; export a shorter stretch");
    if (!sb_defer(self->export->pool, free, text, err))
        return false;
    if (self->meta_output)
        return sb_output_printf(self->meta_output, err, "%s\n", text);
    sb_output *output = self->export->output;
    char head[SB_TAR_BLOCK];
    member_head(output, SB_SIGMF_META, (int64_t)strlen(text), head);
    return pad_archive(output, 0, err) && sb_output_write(output, head, sizeof head, err) &&
           sb_output_write(output, text, strlen(text), err) && pad_archive(output, 2, err);
}

static bool end_sigmf(sb_sink *sink, bool complete, sb_error *err) {
    sigmf_sink *self = (sigmf_sink *)sink;
    if (!self->meta)
        return true;
    if (!self->data->steps && complete && !add_capture(self, 0, err))
        return false;
    if (!complete && json_object_set_new(json_object_get(self->meta, "global"),
                                         "subband:incomplete", json_true()))
        return sb_fail(err, "out of memory for the SigMF metadata");
    return self->data->sink.end(&self->data->sink, complete, err) && write_meta(self, err) &&
           sb_output_flush(self->export->output, err) &&
           (!self->partner || sb_close_beside(self->partner, complete, err));
}

static bool open_files(sigmf_sink *self, sb_error *err) {
    static const sb_array_format pair = {.prepare = prepare};
    static const sb_array_format archive = {
        .prepare = prepare, .make_head = make_archive_head, .needs_length = true};
    const sb_export *export = self->export;
    const char *path = export->output->path ? export->output->path : "";
    bool is_meta = sb_ends_with(path, SB_SIGMF_META);
    self->data_export = *export;
    if (is_meta || sb_ends_with(path, SB_SIGMF_DATA)) {
        path = sb_sigmf_partner(export->pool, path, err);
        self->partner = path ? sb_output_open(export->pool, path, err) : NULL;
        if (!self->partner)
            return false;
        self->meta_output = is_meta ? export->output : self->partner;
        self->data_export.output = is_meta ? self->partner : export->output;
    }
    self->data = (sb_array_sink *)sb_array_sink_open(self->partner ? &pair : &archive,
                                                     &self->data_export, err);
    return self->data;
}

static sb_sink *open_sink(const sb_export *export, sb_error *err) {
    sigmf_sink *self = sb_alloc(export->pool, 1, sizeof *self, err);
    if (!self)
        return NULL;
    self->sink = (sb_sink){.begin = begin_sigmf, .write = write_sigmf, .end = end_sigmf};
    self->export = export;
    return open_files(self, err) ? &self->sink : NULL;
}

static bool recognize(const uint8_t *bytes, size_t size) {
    return sb_looks_like_tar(bytes, size) ||
           (memchr(bytes, '{', SB_MIN(size, 8)) && memmem(bytes, size, "\"core:", 6));
}

const sb_file_format sb_sigmf_format = {
    .name = "sigmf",
    .endings = ".sigmf " SB_SIGMF_META " " SB_SIGMF_DATA,
    .recognize = recognize,
    .open_source = sb_sigmf_source_open,
    .import_takes = SB_TAKES_BITS,
    .open_sink = open_sink,
    .export_takes = SB_TAKES_BITS | SB_TAKES_CODES,
    .added_ending = SB_SIGMF_META,
    .keeps_gaps = true,
    .keeps_segments = true,
};
