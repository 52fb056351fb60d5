#include "format/bfu.h"

#include "base/bytes.h"
#include "format/array_source.h"
#include "format/encoder.h"
#include "stream/band.h"

#include <inttypes.h>

enum { BITS = 12, SIGNALS_AT = 2 * BITS, RAW_ADC_MODE = 6, USUAL_RATE = 98000000 };

// Reads the words as plain numbers, and splits each in place.
typedef struct {
    sb_source source;
    sb_source *words;
    const sb_log *log;
    bool has_told;
    sb_error failure; // follows the words before a bad one
} bfu_reader;

static int16_t signed_field(uint32_t word) {
    return (int16_t)((int16_t)(word << (16 - BITS)) >> (16 - BITS));
}

static bool check_signals(bfu_reader *self, uint32_t word, int64_t step) {
    uint32_t signals = word >> SIGNALS_AT;
    if (signals > 15)
        return sb_fail(&self->failure,
                       "the word 0x%08" PRIx32 " at step %" PRId64 " has more than 28 bits; is the "
                       "file of little-endian 32-bit words?",
                       word, step);
    if ((signals & RAW_ADC_MODE) == RAW_ADC_MODE)
        return sb_fail(&self->failure,
                       "at step %" PRId64 " the beamformer signals raw ADC samples, not I and Q",
                       step);
    if (!self->has_told)
        sb_note(self->log, "the signalling bits, first set at step %" PRId64 ", are left out",
                step);
    self->has_told = true;
    return true;
}

static sb_event read_words(sb_source *source, sb_parcel *parcel, sb_error *err) {
    bfu_reader *self = (bfu_reader *)source;
    if (self->failure.fault) {
        *err = self->failure;
        return SB_GOT_ERROR;
    }
    sb_event event = self->words->read(self->words, parcel, err);
    size_t inputs = source->header.inputs;
    for (size_t i = 0; event == SB_GOT_BLOCK && i < parcel->count * inputs; i++) {
        char *at = (char *)parcel->samples.data + 4 * i;
        uint32_t word = sb_get32(at);
        if (word >> SIGNALS_AT && !check_signals(self, word, parcel->first + (int64_t)(i / inputs)))
            parcel->count = i / inputs;
        memcpy(at, (const int16_t[]){signed_field(word >> BITS), signed_field(word)}, 4);
    }
    return event;
}

static sb_source *open_source(const sb_import *import, sb_error *err) {
    bfu_reader *self = sb_alloc(import->pool, 1, sizeof *self, err);
    sb_array_source *array = self ? sb_array_source_new(import, sizeof *array, err) : NULL;
    if (!array)
        return NULL;
    size_t inputs = (size_t)SB_MAX(import->inputs, 1);
    array->encoding = sb_whole_numbers(SB_SIGNED, 32);
    array->source.header = sb_header_make(inputs, 1, false, sb_whole(USUAL_RATE));
    *self = (bfu_reader){
        {read_words, sb_header_make(inputs, 1, true, sb_whole(USUAL_RATE)), import->input},
        sb_array_start(array, err),
        import->log};
    sb_header *header = &self->source.header;
    sb_header_set_integer(header, BITS, 1.0 / (1 << (BITS - 1)));
    if (!self->words || !sb_set_bands(header, sb_usual_band(header, sb_whole(0), SB_UPPER),
                                      sb_whole(0), import->pool, err))
        return NULL;
    return &self->source;
}

typedef struct {
    sb_sink sink;
    const sb_export *export;
    const sb_header *header;
    sb_encoder encoder;
    sb_buffer words;
} bfu_writer;

static bool begin(sb_sink *sink, const sb_header *header, sb_error *err) {
    bfu_writer *self = (bfu_writer *)sink;
    if (!header->is_complex || header->channels != 1)
        return sb_fail(err, "the words hold one complex channel, and this is %s; use tune or pick",
                       sb_header_summary(header).text);
    if (self->export->codes && header->bits > BITS)
        return sb_fail(err, "%d-bit codes are too wide; requant to %d bits", header->bits, BITS);
    self->header = header;
    self->encoder.encoding = sb_fractions(SB_SIGNED, 16);
    self->encoder.copies_codes = self->export->codes;
    return sb_narrow_encoding(&self->encoder.encoding, BITS, err);
}

static bool write_words(sb_sink *sink, const sb_block *block, sb_error *err) {
    bfu_writer *self = (bfu_writer *)sink;
    size_t count = block->count * self->header->inputs;
    const char *pairs = sb_encode(&self->encoder, self->header, block->samples, 2 * count, err);
    if (!pairs || !sb_buffer_reserve(&self->words, count, sizeof(uint32_t), err))
        return false;
    uint32_t *words = self->words.data, mask = (1 << BITS) - 1;
    for (size_t i = 0; i < count; i++) {
        uint32_t pair = sb_get32(pairs + 4 * i);
        words[i] = (pair & mask) << BITS | (pair >> 16 & mask);
    }
    return sb_output_write(self->export->output, words, count * sizeof *words, err);
}

static bool flush(sb_sink *sink, sb_error *err) {
    return sb_output_flush(((bfu_writer *)sink)->export->output, err);
}

static bool end(sb_sink *sink, bool complete, sb_error *err) {
    const bfu_writer *self = (bfu_writer *)sink;
    (void)complete; // the words have no way to say so
    sb_encoder_report(&self->encoder, self->export->log);
    return flush(sink, err);
}

static sb_sink *open_sink(const sb_export *export, sb_error *err) {
    bfu_writer *self = sb_alloc(export->pool, 1, sizeof *self, err);
    if (!self || !sb_own_encoder(export->pool, &self->encoder, err) ||
        !sb_own_buffer(export->pool, &self->words, err))
        return NULL;
    *self = (bfu_writer){{begin, write_words, flush, end}, export};
    return &self->sink;
}

const sb_file_format sb_bfu_format = {
    .name = "bfu",
    .endings = ".bfu",
    .open_source = open_source,
    .import_takes = SB_TAKES_COMPLEX | SB_TAKES_INPUTS,
    .open_sink = open_sink,
    .export_takes = SB_TAKES_CODES,
};
