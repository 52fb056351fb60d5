#include "format/wav.h"

#include "base/bytes.h"
#include "format/array_sink.h"
#include "format/audio_labels.h"
#include "format/axes.h"

#include <time.h>

enum { DS64_AT = 12, DS64_BYTES = 28 };

typedef struct {
    sb_array_sink array;
    sb_sound sound;
} wav_sink;

static bool prepare(sb_array_sink *array, sb_error *err) {
    static const sb_storage storage = {{8, 16, 24, 32}, .keeps_integers = true};
    sb_encoding *encoding = &array->encoder.encoding;
    if (!sb_encoder_choose(&array->encoder, &storage, array->export, &array->header, err))
        return false;
    if (encoding->width == 8)
        encoding->kind = SB_UNSIGNED;
    return sb_sound_plan(&((wav_sink *)array)->sound, &array->header,
                         UINT16_MAX / (size_t)(encoding->width / 8), UINT32_MAX, array->export,
                         err);
}

static bool put_chunk_head(sb_buffer *head, const char *name, uint32_t size, sb_error *err) {
    return sb_buffer_append(head, name, 4, err) && sb_buffer_append(head, &size, 4, err);
}

// The size is even.
static bool put_chunk(sb_buffer *head, const char *name, const void *body, size_t size,
                      sb_error *err) {
    return put_chunk_head(head, name, (uint32_t)size, err) &&
           sb_buffer_append(head, body, size, err);
}

static bool put_format(const wav_sink *self, sb_buffer *head, sb_error *err) {
    const sb_encoding *encoding = &self->array.encoder.encoding;
    bool is_float = encoding->kind == SB_FLOATING;
    int64_t step_bytes = (int64_t)self->sound.channels * encoding->width / 8;
    struct {
        sb_wav_fmt fmt;
        uint16_t extra_bytes; // which only floats must state
    } body = {{.tag = is_float ? SB_WAV_FLOAT : SB_WAV_INTEGER,
               .channels = (uint16_t)self->sound.channels,
               .rate = (uint32_t)self->sound.rate,
               .bytes_per_second = (uint32_t)SB_MIN(self->sound.rate * step_bytes, UINT32_MAX),
               .step_bytes = (uint16_t)step_bytes,
               .bits = (uint16_t)encoding->width}};
    return put_chunk(head, "fmt ", &body, sizeof body.fmt + (is_float ? 2 : 0), err);
}

static sb_wav_time wav_time(sb_ratio time) {
    time_t second = (time_t)sb_floor(time);
    struct tm t = {0};
    gmtime_r(&second, &t);
    return (sb_wav_time){
        t.tm_year + 1900, t.tm_mon + 1, t.tm_wday, t.tm_mday,
        t.tm_hour,        t.tm_min,     t.tm_sec,  sb_mod(sb_floor(sb_scale(time, 1000, 1)), 1000)};
}

static bool put_labels(const wav_sink *self, sb_buffer *head, sb_error *err) {
    const sb_array_sink *array = &self->array;
    const sb_sound *sound = &self->sound;
    sb_wide centre = sb_floor(sb_round_ratio(sound->frequency, 1));
    sb_wav_auxi auxi = {wav_time(sound->start),
                        wav_time(sb_utc_of_step(&array->header, array->first + array->steps)),
                        .centre = centre > 0 && centre <= UINT32_MAX ? (uint32_t)centre : 0};
    size_t length = strlen(sound->comment), padded = sb_round_up(length + 1, 2);
    return (!sound->is_iq || put_chunk(head, "auxi", &auxi, sizeof auxi, err)) &&
           put_chunk_head(head, "LIST", (uint32_t)(12 + padded), err) &&
           sb_buffer_append(head, "INFO", 4, err) &&
           put_chunk_head(head, "ICMT", (uint32_t)padded, err) &&
           sb_buffer_append(head, sound->comment, length, err) &&
           sb_buffer_append(head, "\0", padded - length, err);
}

// Until then the sizes are left open, which is also how a failed pipeline leaves them.
static bool has_sizes(const sb_array_sink *array) {
    return array->is_complete && (array->output->can_patch || !array->steps);
}

static void fill_in_sizes(const sb_array_sink *array, char *head, size_t head_bytes) {
    uint64_t data = (uint64_t)array->bytes, riff = head_bytes - 8 + sb_round_up(data, 2);
    if (riff < UINT32_MAX) {
        sb_put32(head + 4, (uint32_t)riff);
        sb_put32(head + head_bytes - 4, (uint32_t)data);
        return;
    }
    const uint64_t sizes[] = {riff, data, (uint64_t)array->steps};
    sb_put32(head, sb_get32("RF64"));
    sb_put32(head + DS64_AT, sb_get32("ds64"));
    memcpy(head + DS64_AT + 8, sizes, sizeof sizes);
}

static bool make_head(sb_array_sink *array, sb_buffer *head, sb_error *err) {
    static const char room_for_ds64[DS64_BYTES];
    wav_sink *self = (wav_sink *)array;
    if (!sb_sound_label(&self->sound, &array->header, array->first, array->export->pool, err) ||
        !put_chunk_head(head, "RIFF", UINT32_MAX, err) || !sb_buffer_append(head, "WAVE", 4, err) ||
        (array->output->can_patch && !put_chunk(head, "JUNK", room_for_ds64, DS64_BYTES, err)) ||
        !put_format(self, head, err) || !put_labels(self, head, err) ||
        !put_chunk_head(head, "data", UINT32_MAX, err))
        return false;
    if (has_sizes(array))
        fill_in_sizes(array, head->data, head->size);
    return true;
}

static bool write_tail(sb_array_sink *array, sb_error *err) {
    return !has_sizes(array) || sb_output_write(array->output, "", (size_t)array->bytes % 2, err);
}

static sb_sink *open_sink(const sb_export *export, sb_error *err) {
    static const sb_array_format format = {sizeof(wav_sink), prepare, make_head, write_tail};
    return sb_array_sink_open(&format, export, err);
}

static bool recognize(const uint8_t *bytes, size_t size) {
    return size >= 12 && !memcmp(bytes + 8, "WAVE", 4) &&
           (!memcmp(bytes, "RIFF", 4) || !memcmp(bytes, "RF64", 4) || !memcmp(bytes, "BW64", 4));
}

const sb_file_format sb_wav_format = {
    .name = "wav",
    .endings = ".wav .rf64",
    .recognize = recognize,
    .open_source = sb_wav_source_open,
    .import_takes = SB_TAKES_COMPLEX,
    .open_sink = open_sink,
    .export_takes = SB_TAKES_BITS | SB_TAKES_CODES,
};
