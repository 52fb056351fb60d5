#include "format/audio.h"

#include "format/array_source.h"
#include "format/audio_labels.h"
#include "format/spool.h"

#include <endian.h>
#include <sndfile.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    sb_source source;
    SNDFILE *file;
    SF_INFO info;
    bool is_open, announced, is_cut_short;
    int64_t position; // where libsndfile takes itself to be, which may be ahead of the input
    int64_t next;     // index
    sb_buffer words;
    sb_error failure; // of the input, since a callback cannot return one
} audio_source;

static sf_count_t file_length(void *object) {
    const sb_input *input = ((audio_source *)object)->source.input;
    return input->size >= 0 ? input->size : SF_COUNT_MAX;
}

static sf_count_t tell(void *object) {
    return ((audio_source *)object)->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *object) {
    audio_source *self = object;
    sb_wide base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? tell(self) : file_length(self);
    if (base + offset < 0 || base + offset > INT64_MAX)
        return -1;
    return self->position = (int64_t)(base + offset);
}

// libsndfile goes back over a header, so while it opens a pipe the bytes are only looked at.
static bool fetch(audio_source *self, void *bytes, size_t size, size_t *got, sb_error *err) {
    sb_input *input = self->source.input;
    int64_t ahead = self->position - input->position, skipped;
    if (input->size < 0 && !self->is_open) {
        const uint8_t *head = sb_input_peek(input, (size_t)ahead + size, got, err);
        *got = head && *got > (size_t)ahead ? *got - (size_t)ahead : 0;
        if (*got)
            memcpy(bytes, head + ahead, *got);
        return head;
    }
    return (ahead < 0 ? sb_input_seek(input, self->position, err)
                      : sb_input_skip(input, ahead, &skipped, err)) &&
           sb_input_read_live(input, bytes, size, 1, got, err);
}

static sf_count_t read_bytes(void *bytes, sf_count_t size, void *object) {
    audio_source *self = object;
    size_t got;
    if (size < 0 || self->failure.fault || !fetch(self, bytes, (size_t)size, &got, &self->failure))
        return 0;
    self->position += (int64_t)got;
    return (sf_count_t)got;
}

static bool cannot_decode(const audio_source *self, sb_error *err) {
    if (self->failure.fault)
        return sb_fail(err, "%s", self->failure.text);
    return sb_fail(err, "cannot decode %s after %lld steps (%s); check the file",
                   self->source.input->name, (long long)self->next, sf_strerror(self->file));
}

// libsndfile gives integers in the top bits of an int.
static bool read_codes(audio_source *self, sb_parcel *parcel, sb_error *err) {
    const sb_header *header = &self->source.header;
    size_t numbers = sb_step_numbers(header), size = sb_number_bytes(header);
    if (!sb_buffer_reserve(&self->words, parcel->count * numbers, sizeof(int), err))
        return false;
    int *words = self->words.data;
    parcel->count = (size_t)sf_readf_int(self->file, words, (sf_count_t)parcel->count);
    for (size_t i = 0; i < parcel->count * numbers; i++)
        words[i] >>= 32 - header->bits;
    sb_copy_strided(parcel->samples.data, size, words, sizeof *words, parcel->count * numbers,
                    size);
    return true;
}

static sb_event read_audio(sb_source *source, sb_parcel *parcel, sb_error *err) {
    audio_source *self = (audio_source *)source;
    if (!self->announced) {
        self->announced = true;
        return SB_GOT_HEADER;
    }
    size_t wanted = sf_error(self->file) ? 0 : sb_usual_steps(&source->header);
    void *samples = sb_parcel_start(parcel, &source->header, self->next, wanted, err);
    if (!samples || (wanted && source->header.bits && !read_codes(self, parcel, err)))
        return SB_GOT_ERROR;
    if (wanted && !source->header.bits)
        parcel->count = (size_t)sf_readf_float(self->file, samples, (sf_count_t)wanted);
    self->next += (int64_t)parcel->count;
    if (parcel->count)
        return SB_GOT_BLOCK;
    if (self->failure.fault || sf_error(self->file))
        cannot_decode(self, err);
    else if (self->is_cut_short ||
             (self->info.frames != SF_COUNT_MAX && self->next < self->info.frames))
        sb_cut_short(source->input, self->next, err);
    else
        return SB_GOT_END;
    return SB_GOT_ERROR;
}

static int bits_of(int format) {
    static const int bits[] = {[SF_FORMAT_PCM_S8] = 8,
                               [SF_FORMAT_PCM_16] = 16,
                               [SF_FORMAT_PCM_24] = 24,
                               [SF_FORMAT_PCM_32] = 32,
                               [SF_FORMAT_PCM_U8] = 8};
    size_t coding = (size_t)format & SF_FORMAT_SUBMASK;
    return coding < SB_COUNT(bits) ? bits[coding] : 0;
}

static void release(void *object) {
    audio_source *self = object;
    if (self->file)
        sf_close(self->file);
    sb_buffer_free(&self->words);
}

static bool recognize_flac(const uint8_t *bytes, size_t size) {
    return sb_starts_with(bytes, size, "fLaC");
}

// How long the file's first bytes say that it is; or 0. A writer to a pipe claims 2 GiB or so.
static int64_t claimed_bytes(const uint8_t *bytes, size_t size) {
    uint32_t words[6];
    if (size < sizeof words)
        return 0;
    memcpy(words, bytes, sizeof words);
    int64_t claimed = 0;
    if (sb_starts_with(bytes, size, "riff."))
        return (int64_t)((uint64_t)words[5] << 32 | words[4]);
    if (sb_starts_with(bytes, size, "FORM") || sb_starts_with(bytes, size, "RIFX"))
        claimed = be32toh(words[1]) + INT64_C(7); // a last byte of padding may be left out
    else if (sb_starts_with(bytes, size, ".snd"))
        claimed = (int64_t)be32toh(words[1]) + be32toh(words[2]);
    return claimed < 0x7f000000 ? claimed : 0;
}

// Only FLAC is read straight through. For the others libsndfile seeks, and takes what it finds for
// the whole.
static bool open_input(audio_source *self, const sb_import *import, sb_error *err) {
    size_t size;
    const uint8_t *bytes = sb_input_peek(import->input, 24, &size, err);
    if (!bytes)
        return false;
    int64_t claimed = claimed_bytes(bytes, size);
    sb_input *input = recognize_flac(bytes, size)
                          ? import->input
                          : sb_make_seekable(import->pool, import->input, err);
    self->source = (sb_source){.read = read_audio, .input = input};
    self->is_cut_short = input && input->size >= 0 && input->size < claimed;
    return input;
}

// An Ogg file states no length, but marks its last page. libsndfile only logs that this is missing.
static bool lacks_last_page(const audio_source *self) {
    char log[4096] = "";
    sf_command(self->file, SFC_GET_LOG_INFO, log, sizeof log);
    return (self->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG &&
           (self->info.frames == SF_COUNT_MAX || strstr(log, "lacks an end-of-stream bit"));
}

static sb_source *open_source(const sb_import *import, sb_error *err) {
    static SF_VIRTUAL_IO callbacks = {
        .get_filelen = file_length, .seek = seek, .read = read_bytes, .tell = tell};
    audio_source *self = sb_alloc(import->pool, 1, sizeof *self, err);
    if (!self || !sb_defer(import->pool, release, self, err) || !open_input(self, import, err))
        return NULL;
    self->file = sf_open_virtual(&callbacks, SFM_READ, &self->info, self);
    self->is_open = true;
    if (!self->file) {
        cannot_decode(self, err);
        return NULL;
    }
    self->is_cut_short |= lacks_last_page(self);
    sb_sound sound = {.channels = (size_t)self->info.channels,
                      .rate = self->info.samplerate,
                      .comment = sf_get_string(self->file, SF_STR_COMMENT)};
    if (!sb_sound_header(&sound, import, &self->source.header, err))
        return NULL;
    int bits = bits_of(self->info.format);
    sb_encoding encoding = bits ? sb_fractions(SB_SIGNED, bits) : SB_FLOAT32;
    sb_header_set_encoding(&self->source.header, &encoding);
    return &self->source;
}

static bool recognize_audio(const uint8_t *bytes, size_t size) {
    static const char *const magics[] = {"FORM", "caff", ".snd", "OggS", "RIFX", "riff."};
    for (size_t i = 0; i < SB_COUNT(magics); i++)
        if (sb_starts_with(bytes, size, magics[i]) && memchr(bytes, 0, size)) // and is not text
            return true;
    return false;
}

const sb_file_format sb_flac_format = {
    .name = "flac",
    .endings = ".flac",
    .recognize = recognize_flac,
    .open_source = open_source,
    .import_takes = SB_TAKES_COMPLEX,
    .open_sink = sb_flac_sink_open,
    .export_takes = SB_TAKES_BITS | SB_TAKES_CODES,
};

const sb_file_format sb_audio_format = {
    .name = "audio",
    .endings = ".aif .aiff .au .caf .mp3 .ogg .opus .w64",
    .recognize = recognize_audio,
    .open_source = open_source,
    .import_takes = SB_TAKES_COMPLEX,
};
