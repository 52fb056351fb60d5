#include "format/audio.h"

#include "format/audio_labels.h"
#include "format/encoder.h"

#include <sndfile.h>
#include <stdio.h>

enum { MOST_CHANNELS = 8, HIGHEST_RATE = 655350, WIDEST = 24 };

typedef struct {
    sb_sink sink;
    const sb_export *export;
    sb_header header;
    sb_sound sound;
    sb_encoder encoder;
    SNDFILE *file;
    int64_t position;
    bool is_abandoned; // so the header is left without its length and checksum
    sb_buffer words;
    sb_error failure; // of the output, since a callback cannot return one
} flac_sink;

static sf_count_t file_length(void *object) {
    return ((flac_sink *)object)->export->output->position;
}

static sf_count_t tell(void *object) {
    return ((flac_sink *)object)->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *object) {
    flac_sink *self = object;
    sf_count_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? tell(self) : file_length(self);
    return self->position = base + offset;
}

// The encoder goes back only to fill in the length and checksum, which FLAC can do without.
static sf_count_t write_bytes(const void *bytes, sf_count_t size, void *object) {
    flac_sink *self = object;
    sb_output *output = self->export->output;
    if (self->failure.fault)
        return 0;
    if (self->position == output->position)
        sb_output_write(output, bytes, (size_t)size, &self->failure);
    else if (output->can_patch && !self->is_abandoned)
        sb_output_patch(output, self->position, bytes, (size_t)size, &self->failure);
    self->position += size;
    return self->failure.fault ? 0 : size;
}

static bool check(const flac_sink *self, int code, sb_error *err) {
    if (self->failure.fault) {
        *err = self->failure;
        return false;
    }
    return !code || sb_fail(err, "cannot encode FLAC (%s); use wav", sf_error_number(code));
}

static bool begin_flac(sb_sink *sink, const sb_header *header, sb_error *err) {
    static const sb_storage storage = {{8, 16, WIDEST}, .keeps_integers = true};
    flac_sink *self = (flac_sink *)sink;
    sb_encoding *encoding = &self->encoder.encoding;
    self->header = *header;
    if (!sb_encoder_choose(&self->encoder, &storage, self->export, header, err) ||
        !sb_sound_plan(&self->sound, header, MOST_CHANNELS, HIGHEST_RATE, self->export, err))
        return false;
    if (self->sound.rate > UINT16_MAX && self->sound.rate % 10)
        return sb_fail(err, "above 65535 Hz a FLAC rate is a multiple of 10, not %lld; use wav",
                       (long long)self->sound.rate);
    if (encoding->kind == SB_FLOATING)
        *encoding = sb_fractions(SB_SIGNED, WIDEST);
    sb_explain(self->export->log, "the file holds %s", sb_encoding_text(encoding).text);
    encoding->width = 32; // libsndfile takes ints
    return true;
}

static bool start(flac_sink *self, int64_t first, sb_error *err) {
    static SF_VIRTUAL_IO callbacks = {
        .get_filelen = file_length, .seek = seek, .write = write_bytes, .tell = tell};
    int bits = self->encoder.encoding.bits;
    int coding = bits == 8 ? SF_FORMAT_PCM_S8 : bits == 16 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_24;
    SF_INFO info = {.samplerate = (int)self->sound.rate,
                    .channels = (int)self->sound.channels,
                    .format = SF_FORMAT_FLAC | coding};
    if (!sb_sound_label(&self->sound, &self->header, first, self->export->pool, err))
        return false;
    self->file = sf_open_virtual(&callbacks, SFM_WRITE, &info, self);
    if (!self->file)
        return check(self, sf_error(NULL), err);
    int code = sf_set_string(self->file, SF_STR_COMMENT, self->sound.comment);
    sf_command(self->file, SFC_UPDATE_HEADER_NOW, NULL, 0); // or an empty file would have none
    return check(self, code ? code : sf_error(self->file), err);
}

static bool write_flac(sb_sink *sink, const sb_block *block, sb_error *err) {
    flac_sink *self = (flac_sink *)sink;
    size_t count = block->count * self->sound.channels;
    if ((!self->file && !start(self, block->first, err)) ||
        !sb_buffer_reserve(&self->words, count, sizeof(int), err))
        return false;
    const int32_t *codes = sb_encode(&self->encoder, &self->header, block->samples, count, err);
    if (!codes)
        return false;
    int *words = self->words.data, gain = 1 << (32 - self->encoder.encoding.bits);
    for (size_t i = 0; i < count; i++)
        words[i] = codes[i] * gain;
    sf_count_t written = sf_write_int(self->file, words, (sf_count_t)count);
    return check(self, sf_error(self->file), err) &&
           (written == (sf_count_t)count || check(self, SF_ERR_SYSTEM, err));
}

static bool end_flac(sb_sink *sink, bool complete, sb_error *err) {
    flac_sink *self = (flac_sink *)sink;
    if (!self->sound.rate)
        return true;
    if (!self->file && !start(self, 0, err))
        return false;
    sb_encoder_report(&self->encoder, self->export->log);
    self->is_abandoned = !complete;
    int code = sf_close(self->file);
    self->file = NULL;
    return check(self, code, err);
}

static void release(void *object) {
    flac_sink *self = object;
    self->failure.fault = SB_BAD_DATA; // the output is closed by now, so nothing may be written
    if (self->file)
        sf_close(self->file);
    sb_buffer_free(&self->words);
}

sb_sink *sb_flac_sink_open(const sb_export *export, sb_error *err) {
    flac_sink *self = sb_alloc(export->pool, 1, sizeof *self, err);
    if (!self || !sb_own_encoder(export->pool, &self->encoder, err) ||
        !sb_defer(export->pool, release, self, err))
        return NULL;
    self->sink = (sb_sink){.begin = begin_flac, .write = write_flac, .end = end_flac};
    self->export = export;
    return &self->sink;
}
