#include "format/wav.h"

#include "base/bytes.h"
#include "base/limits.h"
#include "base/utc.h"
#include "format/array_source.h"
#include "format/audio.h"
#include "format/audio_labels.h"

enum { RIFF_HEAD_BYTES = 12, CHUNK_HEAD_BYTES = 8, BODY_BYTES = 1024, TRUE_TAG_AT = 24 };

// What the chunks before the samples say.
typedef struct {
    sb_wav_fmt fmt;
    sb_sound sound;
    char comment[BODY_BYTES + 1];
    uint64_t riff_bytes, data_bytes;
    bool has_ds64;
} wave;

static bool is_plain(const sb_wav_fmt *fmt) {
    return fmt->tag == SB_WAV_INTEGER || fmt->tag == SB_WAV_FLOAT;
}

// Some programs put XML here instead, which makes no date.
static void note_auxi(wave *wav, const uint8_t *body, const sb_log *log) {
    sb_wav_auxi auxi;
    memcpy(&auxi, body, sizeof auxi);
    sb_wav_time t = auxi.start;
    sb_text date = sb_format("%04d-%02d-%02dT%02d:%02d:%02d.%03d", t.year, t.month, t.day, t.hour,
                             t.minute, t.second, t.millisecond);
    sb_error unused;
    wav->sound.is_iq = true;
    if (sb_parse_utc(date.text, &wav->sound.start, &unused) || !t.year)
        wav->sound.frequency = sb_whole(auxi.centre);
    else
        sb_note(log, "the auxi chunk has a layout of its own; give --freq and --start");
}

static void note_comment(wave *wav, const uint8_t *body) {
    const uint8_t *at = memmem(body, BODY_BYTES - CHUNK_HEAD_BYTES, "ICMT", 4);
    if (!at)
        return;
    size_t room = (size_t)(body + BODY_BYTES - at) - CHUNK_HEAD_BYTES;
    memcpy(wav->comment, at + CHUNK_HEAD_BYTES, SB_MIN(sb_get32(at + 4), room));
    wav->sound.comment = wav->comment;
}

// The body has BODY_BYTES, and is filled out with zeros.
static void note_chunk(wave *wav, const uint8_t *name, const uint8_t *body, const sb_log *log) {
    if (!memcmp(name, "fmt ", 4)) {
        memcpy(&wav->fmt, body, sizeof wav->fmt);
        if (wav->fmt.tag == SB_WAV_EXTENSIBLE)
            memcpy(&wav->fmt.tag, body + TRUE_TAG_AT, sizeof wav->fmt.tag);
    } else if (!memcmp(name, "ds64", 4)) {
        wav->has_ds64 = true;
        wav->riff_bytes = sb_get64(body);
        wav->data_bytes = sb_get64(body + 8);
    } else if (!memcmp(name, "auxi", 4)) {
        note_auxi(wav, body, log);
    } else if (!memcmp(name, "LIST", 4)) {
        note_comment(wav, body);
    }
}

// Copies what there is of `size` bytes that lie `at` bytes ahead, and fails if that is not all.
static bool look_ahead(sb_input *input, size_t at, void *bytes, size_t size, sb_error *err) {
    size_t got;
    const uint8_t *ahead = sb_input_peek(input, at + size, &got, err);
    if (!ahead || (got < at + size && !sb_skip_head(input, (int64_t)(at + size), err)))
        return false;
    memcpy(bytes, ahead + at, size);
    return true;
}

// Stops at the samples. Nothing is taken from the input until the coding is known to be plain, so
// that any other can still be handed to libsndfile whole.
static bool walk_chunks(wave *wav, const sb_import *import, sb_error *err) {
    sb_input *input = import->input;
    uint8_t head[RIFF_HEAD_BYTES];
    if (!look_ahead(input, 0, head, sizeof head, err))
        return false;
    if (!import->format->recognize(head, sizeof head))
        return true;
    wav->riff_bytes = sb_get32(head + 4);
    for (size_t at = RIFF_HEAD_BYTES; at < SB_MAX_HEADER_BYTES;) {
        if (!look_ahead(input, at, head, CHUNK_HEAD_BYTES, err))
            return false;
        size_t size = sb_get32(head + 4);
        at += CHUNK_HEAD_BYTES;
        if (!memcmp(head, "data", 4)) {
            wav->data_bytes = wav->has_ds64 && size == UINT32_MAX ? wav->data_bytes : size;
            return !is_plain(&wav->fmt) || sb_skip_head(input, (int64_t)at, err);
        }
        uint8_t body[BODY_BYTES] = {0};
        if (!look_ahead(input, at, body, SB_MIN(size, sizeof body), err))
            return false;
        bool was_plain = is_plain(&wav->fmt);
        note_chunk(wav, head, body, import->log);
        at += sb_round_up(size, 2);
        if (!is_plain(&wav->fmt) && (was_plain || wav->fmt.tag))
            return true;
        if (is_plain(&wav->fmt)) {
            if (!sb_skip_head(input, (int64_t)at, err))
                return false;
            at = 0;
        }
    }
    return true;
}

// A program that writes to a pipe claims about 2 or 4 GiB, and one that crashed leaves 0.
static bool is_left_open(const wave *wav, uint64_t trailer_bytes) {
    uint64_t size = wav->data_bytes;
    if (!size)
        return !trailer_bytes || wav->riff_bytes >= INT32_MAX / 2;
    if (wav->has_ds64)
        return size >= SB_MAX_INDEX;
    return (size >= 0x7fff0000 && size <= 0x80000000) || size >= 0xffff0000;
}

static void set_length(sb_array_source *array, const wave *wav) {
    const sb_input *input = array->source.input;
    uint64_t size = wav->data_bytes, end = (uint64_t)input->position + size;
    uint64_t trailer = wav->riff_bytes > end - 8 ? wav->riff_bytes - (end - 8) : 0;
    bool fits_file = size && input->size >= 0 && wav->riff_bytes == (uint64_t)input->size - 8 &&
                     end <= (uint64_t)input->size && size < SB_MAX_INDEX;
    if (!fits_file && is_left_open(wav, trailer)) {
        array->trailer_bytes = wav->fmt.step_bytes % 2; // the pad after an odd length
        return;
    }
    if (input->size > (int64_t)end && (input->size - (int64_t)end) >> 32) {
        size += (uint64_t)(input->size - (int64_t)end) >> 32 << 32;
        sb_note(array->import->log, "the header's length has wrapped at 4 GiB; reading on past it");
    }
    array->remaining = (int64_t)(size / wav->fmt.step_bytes);
    array->trailer_bytes = (int64_t)SB_MIN(trailer, UINT32_MAX) + 1;
}

sb_source *sb_wav_source_open(const sb_import *import, sb_error *err) {
    wave wav = {0};
    if (!walk_chunks(&wav, import, err))
        return NULL;
    const sb_wav_fmt *fmt = &wav.fmt;
    if (!is_plain(fmt))
        return sb_audio_format.open_source(import, err);
    int width = fmt->channels ? 8 * fmt->step_bytes / fmt->channels : 0;
    bool is_float = fmt->tag == SB_WAV_FLOAT;
    if (width * fmt->channels != 8 * fmt->step_bytes ||
        !(width == 32 || width == 64 ||
          (!is_float && (width == 8 || width == 16 || width == 24)))) {
        sb_set_error(err, SB_BAD_DATA, "a WAV file cannot have %d channels in %d bytes; check it",
                     fmt->channels, fmt->step_bytes);
        return NULL;
    }
    sb_array_source *array = sb_array_source_new(import, sizeof *array, err);
    wav.sound.channels = fmt->channels;
    wav.sound.rate = fmt->rate;
    if (!array || !sb_sound_header(&wav.sound, import, &array->source.header, err))
        return NULL;
    array->encoding = sb_fractions(is_float     ? SB_FLOATING
                                   : width == 8 ? SB_UNSIGNED
                                                : SB_SIGNED,
                                   width);
    set_length(array, &wav);
    return sb_array_start(array, err);
}
