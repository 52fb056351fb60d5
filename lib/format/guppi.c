#include "format/guppi.h"

#include "base/limits.h"
#include "base/utc.h"
#include "format/array_source.h"
#include "format/axes.h"
#include "format/keywords.h"
#include "format/target.h"

#include <string.h>

enum { CARD_BYTES = 80, NAME_BYTES = 8, MAX_CARDS = 4096, DIRECT_IO_BYTES = 512 };
// Each channel gives at least this many steps at a time, so that cache lines are used whole.
enum { LEAST_STEPS = 32 };

// What must be the same in every block.
typedef struct {
    int64_t bytes, overlap, bits, polarisations, antennas;
    int64_t rows; // antennas x channels
    int64_t is_time_major;
} geometry;

typedef struct {
    sb_source source;
    const sb_import *import;
    sb_keywords cards;
    geometry geometry;
    sb_encoding encoding;
    int64_t block_steps;
    sb_ratio packet_steps; // by which PKTIDX counts; it may have no value
    bool announced, has_cards, doubts_packets;
    // The block in hand: its place, and how many of its steps are there.
    int64_t packet, first, present;
    sb_buffer block, decoded;
    int64_t next; // index
} guppi_source;

static bool recognize(const uint8_t *bytes, size_t size) {
    if (size < 3 * CARD_BYTES || sb_starts_with(bytes, size, "SIMPLE  =")) // that is FITS
        return false;
    for (size_t i = 0; i < 3 * CARD_BYTES; i++)
        if (bytes[i] < ' ' || bytes[i] > '~' || (i % CARD_BYTES == NAME_BYTES && bytes[i] != '='))
            return false;
    return true;
}

static bool read_cards(guppi_source *self, sb_error *err) {
    sb_input *input = self->source.input;
    sb_keywords_clear(&self->cards);
    for (int64_t count = 1;; count++) {
        char card[CARD_BYTES + 1] = "";
        if (!sb_read_head(input, card, CARD_BYTES, err))
            return false;
        if (!strncmp(card, "END     ", NAME_BYTES)) {
            bool is_padded = sb_keyword_integer(&self->cards, "DIRECTIO", INT32_MIN, INT32_MAX, 0);
            return sb_skip_head(input, is_padded ? sb_mod(-count * CARD_BYTES, DIRECT_IO_BYTES) : 0,
                                err);
        }
        if (count == MAX_CARDS || (count == 1 && card[NAME_BYTES] != '='))
            return sb_fail(err, "there is no GUPPI header at byte %lld of %s; check the file",
                           (long long)(input->position - count * CARD_BYTES), input->name);
        const char *value = card + NAME_BYTES + 1;
        value += strspn(value, " ");
        bool is_quoted = *value == '\'';
        value += is_quoted;
        sb_keywords_add(&self->cards, card, NAME_BYTES, value,
                        strcspn(value, is_quoted ? "'" : "/"));
    }
}

static bool read_geometry(guppi_source *self, geometry *found, sb_error *err) {
    if (!read_cards(self, err))
        return false;
    sb_keywords *cards = &self->cards;
    found->bytes = sb_keyword_integer(cards, "BLOCSIZE", 1, SB_MAX_BUFFER_BYTES / 2, SB_REQUIRED);
    found->overlap = sb_keyword_integer(cards, "OVERLAP", 0, INT32_MAX, 0);
    found->bits = sb_keyword_integer(cards, "NBITS", 2, 16, 8);
    found->polarisations = SB_MIN(sb_keyword_integer(cards, "NPOL", 1, 4, SB_REQUIRED), 2);
    found->antennas = sb_keyword_integer(cards, "NANTS", 1, SB_MAX_INPUTS / 2, 1);
    found->rows = sb_keyword_integer(cards, "OBSNCHAN", 1, SB_MAX_CHANNELS, SB_REQUIRED);
    found->is_time_major = sb_keyword_is(cards, "PKTFMT", "SIMPLE");
    self->has_cards = true;
    return sb_keywords_check(cards, err);
}

static bool set_layout(guppi_source *self, sb_error *err) {
    const geometry *g = &self->geometry;
    int64_t row_bits = 2 * g->polarisations * g->bits; // of one step
    self->block_steps = 8 * g->bytes / (g->rows * row_bits);
    if (!sb_is_power_of_two((uint64_t)g->bits) || row_bits % 8 || g->rows % g->antennas ||
        self->block_steps * g->rows * row_bits != 8 * g->bytes || g->overlap >= self->block_steps)
        return sb_fail(err,
                       "BLOCSIZE %lld does not suit %lld channels of %lld polarisations at %d "
                       "bits, with OVERLAP %lld; check the header",
                       (long long)g->bytes, (long long)g->rows, (long long)g->polarisations,
                       (int)g->bits, (long long)g->overlap);
    sb_header *header = &self->source.header;
    *header = sb_header_make((size_t)(g->antennas * g->polarisations),
                             (size_t)(g->rows / g->antennas), true, sb_whole(1));
    self->encoding = sb_whole_numbers(g->bits == 2 ? SB_UNSIGNED : SB_SIGNED, (int)g->bits);
    self->encoding.big_endian = g->bits < 8;
    sb_header_set_encoding(header, &self->encoding);
    if (g->bits == 2) { // the file's 0 to 3 are +40, +12, -12 and -40; read_block inverts them
        header->bias = 0;
        header->has_levels = true;
        memcpy(header->levels, (double[]){-40, -12, 12, 40}, sizeof header->levels);
    }
    int64_t packets = sb_keyword_integer(&self->cards, "PIPERBLK", 0, INT32_MAX, 0);
    int64_t packet_bytes = sb_keyword_integer(&self->cards, "PKTSIZE", 0, INT32_MAX, 0);
    if (packets)
        self->packet_steps = sb_fraction(self->block_steps - g->overlap, packets);
    else if (packet_bytes)
        self->packet_steps = sb_fraction(8 * packet_bytes, g->rows * row_bits);
    return true;
}

static bool set_axes(guppi_source *self, sb_error *err) {
    sb_keywords *cards = &self->cards;
    sb_header *header = &self->source.header;
    sb_ratio zero = sb_whole(0), one = sb_whole(1), mega = sb_whole(SB_MEGA);
    sb_ratio rate = sb_div(one, sb_keyword_real(cards, "TBIN", one, zero));
    sb_ratio given = self->import->labels.rate;
    sb_ratio width = sb_keyword_real(cards, "CHAN_BW", mega, sb_has_value(rate) ? rate : given);
    width = sb_keyword_real(cards, "OBSBW", mega, sb_scale(width, (sb_wide)header->channels, 1));
    sb_grid grid =
        sb_grid_across(sb_keyword_real(cards, "OBSFREQ", mega, zero), width, header->channels);
    if (!sb_keywords_check(cards, err) ||
        !sb_choose_rate(header, sb_unround_rate(rate, grid.spacing, true), given, "TBIN", err))
        return false;

    sb_ratio day = sb_keyword_real(cards, "STT_IMJD", one, sb_to_mjd(sb_whole(SB_DEFAULT_EPOCH)));
    sb_header_set_start(
        header, sb_add(sb_from_mjd(day), sb_add(sb_keyword_real(cards, "STT_SMJD", one, zero),
                                                sb_keyword_real(cards, "STT_OFFS", one, zero))));
    self->packet = sb_keyword_integer(cards, "PKTIDX", 0, INT64_MAX, 0);
    if (sb_has_value(self->packet_steps))
        header->offset = sb_time_at(header, sb_scale(self->packet_steps, self->packet, 1));
    else if (self->packet)
        sb_note(self->import->log, "without PKTSIZE, the time is that of the observation's start");
    sb_target target = {sb_keyword_text(cards, "SRC_NAME"), sb_keyword_text(cards, "TELESCOP"),
                        sb_keyword_text(cards, "RA_STR"), sb_keyword_text(cards, "DEC_STR")};
    sb_pool *pool = self->import->pool;
    return sb_keywords_check(cards, err) && sb_set_grid(header, grid, pool, err) &&
           sb_set_target(header, target, pool, err) && sb_header_check(header, err);
}

// A jump in PKTIDX by whole blocks is a gap.
static bool place_block(guppi_source *self, sb_error *err) {
    geometry found;
    if (!read_geometry(self, &found, err))
        return false;
    if (memcmp(&found, &self->geometry, sizeof found) != 0)
        return sb_fail(err, "the blocks of %s change shape at byte %lld; import each part alone",
                       self->source.input->name, (long long)self->source.input->position);
    int64_t packet = sb_keyword_integer(&self->cards, "PKTIDX", 0, INT64_MAX, 0);
    int64_t advance = self->block_steps - found.overlap;
    sb_ratio blocks = sb_scale(self->packet_steps, packet - self->packet, advance);
    bool is_sound = sb_is_whole(blocks) && blocks.num > 0 &&
                    blocks.num < (SB_MAX_INDEX - self->first) / advance - 1;
    if (!is_sound && sb_has_value(blocks) && !self->doubts_packets) {
        sb_note(self->import->log,
                "PKTIDX goes from %lld to %lld, which is no whole number of "
                "blocks ahead; such blocks are taken to follow on",
                (long long)self->packet, (long long)packet);
        self->doubts_packets = true;
    }
    self->packet = packet;
    self->first += advance * (is_sound ? (int64_t)blocks.num : 1);
    self->next = SB_MAX(self->next, self->first);
    return sb_keywords_check(&self->cards, err);
}

static bool read_block(guppi_source *self, sb_error *err) {
    const geometry *g = &self->geometry;
    size_t got;
    self->block.size = 0;
    self->has_cards = false;
    if (!sb_input_append(self->source.input, &self->block, (size_t)g->bytes, &got, err))
        return false;
    for (size_t i = 0; g->bits == 2 && i < got; i++)
        ((uint8_t *)self->block.data)[i] ^= 0xff;
    // A step of a short block is whole if the last row has it.
    int64_t items = (int64_t)got / (g->polarisations * g->bits / 4);
    self->present =
        g->is_time_major ? items / g->rows : SB_MAX(0, items - (g->rows - 1) * self->block_steps);
    return true;
}

// A row holds one channel of one antenna, with its polarisations side by side.
static bool give_steps(guppi_source *self, sb_parcel *parcel, sb_error *err) {
    const sb_header *header = &self->source.header;
    const geometry *g = &self->geometry;
    size_t skipped = (size_t)(self->next - self->first), rows = (size_t)g->rows;
    size_t count =
        SB_MIN(SB_MAX(sb_usual_steps(header), LEAST_STEPS), (size_t)self->present - skipped);
    size_t polarisations = (size_t)g->polarisations, size = 2 * sb_number_bytes(header);
    size_t item_bytes = polarisations * (size_t)g->bits / 4, step_bytes = sb_step_bytes(header);
    size_t rows_at_once = g->is_time_major ? rows : 1;
    char *samples = sb_parcel_start(parcel, header, self->next, count, err);
    if (!samples || !sb_buffer_reserve(&self->decoded, count, step_bytes, err))
        return false;
    for (size_t row = 0; row < rows; row++) {
        size_t item = row * (size_t)self->block_steps + skipped * rows_at_once;
        if (row % rows_at_once == 0)
            sb_decode(&self->encoding, header,
                      (const uint8_t *)self->block.data + item * item_bytes,
                      count * rows_at_once * polarisations * 2, self->decoded.data);
        const char *from = (char *)self->decoded.data + row % rows_at_once * polarisations * size;
        for (size_t p = 0; p < polarisations; p++) {
            size_t input = row / header->channels * polarisations + p;
            sb_copy_strided(samples + (input * header->channels + row % header->channels) * size,
                            step_bytes, from + p * size, rows_at_once * polarisations * size, count,
                            size);
        }
    }
    self->next += (int64_t)count;
    return true;
}

static sb_event read_guppi(sb_source *source, sb_parcel *parcel, sb_error *err) {
    guppi_source *self = (guppi_source *)source;
    if (!self->announced) {
        self->announced = true;
        return SB_GOT_HEADER;
    }
    while (self->next >= self->first + self->present) {
        size_t more = 1;
        if (!self->has_cards && self->present < self->block_steps) {
            sb_cut_short(source->input, self->next, err);
            return SB_GOT_ERROR;
        }
        if (!self->has_cards && !sb_input_peek(source->input, 1, &more, err))
            return SB_GOT_ERROR;
        if (!more)
            return SB_GOT_END;
        if ((!self->has_cards && !place_block(self, err)) || !read_block(self, err))
            return SB_GOT_ERROR;
    }
    return give_steps(self, parcel, err) ? SB_GOT_BLOCK : SB_GOT_ERROR;
}

static sb_source *open_source(const sb_import *import, sb_error *err) {
    sb_pool *pool = import->pool;
    guppi_source *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self || !sb_own_buffer(pool, &self->cards.pairs, err) ||
        !sb_own_buffer(pool, &self->block, err) || !sb_own_buffer(pool, &self->decoded, err))
        return NULL;
    self->source = (sb_source){.read = read_guppi, .input = import->input};
    self->import = import;
    return read_geometry(self, &self->geometry, err) && set_layout(self, err) && set_axes(self, err)
               ? &self->source
               : NULL;
}

const sb_file_format sb_guppi_format = {
    .name = "guppi",
    .endings = ".guppi",
    .recognize = recognize,
    .open_source = open_source,
};
