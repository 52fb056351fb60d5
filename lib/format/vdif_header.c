#include "format/vdif_header.h"

#include "base/bytes.h"
#include "base/utc.h"

#include <math.h>

enum { LEGACY_BYTES = 16, FULL_BYTES = 32, MHZ_UNIT = 1 << 23, FILL_PROBE_BYTES = 64 };
static const uint32_t extended_sync = 0xACABFEED;
static const uint64_t fill_pattern = UINT64_C(0x1122334411223344);

const char *const sb_vdif_level_names[] = {"baseband", "difx", NULL};

static uint32_t field(const uint8_t *frame, int word, int lowest_bit, int width) {
    return sb_get32(frame + 4 * word) >> lowest_bit & ((UINT32_C(1) << width) - 1);
}

// The four words that every header has.
static sb_vdif_header parse_basic(const uint8_t *frame) {
    return (sb_vdif_header){
        .invalid = field(frame, 0, 31, 1),
        .legacy = field(frame, 0, 30, 1),
        .seconds = field(frame, 0, 0, 30),
        .epoch = field(frame, 1, 24, 6),
        .frame = field(frame, 1, 0, 24),
        .version = field(frame, 2, 29, 3),
        .channels = (size_t)1 << field(frame, 2, 24, 5),
        .frame_bytes = (size_t)8 * field(frame, 2, 0, 24),
        .is_complex = field(frame, 3, 31, 1),
        .bits = (int)field(frame, 3, 26, 5) + 1,
        .thread = field(frame, 3, 16, 10),
        .station = field(frame, 3, 0, 16),
    };
}

static bool states_rate(const sb_vdif_header *header) {
    return header->edv == 1 || header->edv == 3;
}

sb_vdif_header sb_vdif_parse(const uint8_t *frame) {
    sb_vdif_header header = parse_basic(frame);
    header.edv = header.legacy ? 0 : field(frame, 4, 24, 8);
    if (states_rate(&header))
        header.bandwidth =
            (int64_t)field(frame, 4, 0, 23) * (field(frame, 4, 23, 1) ? 1000000 : 1000);
    return header;
}

int64_t sb_vdif_stated_rate(const sb_vdif_header *header) {
    return header->bandwidth * (header->is_complex ? 1 : 2);
}

// In kHz, or with MHZ_UNIT in MHz; 0 if it is neither.
static uint32_t bandwidth_field(sb_wide hertz) {
    if (hertz % 1000000 == 0 && hertz / 1000000 < MHZ_UNIT)
        return (uint32_t)(hertz / 1000000) | MHZ_UNIT;
    return hertz % 1000 == 0 && hertz / 1000 < MHZ_UNIT ? (uint32_t)(hertz / 1000) : 0;
}

bool sb_vdif_can_state(sb_ratio bandwidth) {
    return sb_is_whole(bandwidth) && bandwidth_field(bandwidth.num);
}

void sb_vdif_store(const sb_vdif_header *header, uint8_t *frame) {
    uint32_t words[8] = {
        (uint32_t)header->invalid << 31 | (uint32_t)header->legacy << 30 | header->seconds,
        header->epoch << 24 | header->frame,
        header->version << 29 | (uint32_t)sb_ceil_log2(header->channels) << 24 |
            (uint32_t)(header->frame_bytes / 8),
        (uint32_t)header->is_complex << 31 | (uint32_t)(header->bits - 1) << 26 |
            header->thread << 16 | header->station,
    };
    if (states_rate(header)) {
        words[4] = header->edv << 24 | bandwidth_field(header->bandwidth);
        words[5] = extended_sync;
    }
    if (header->edv == 3)
        words[7] = (uint32_t)header->upper_sideband << 16;
    memcpy(frame, words, sb_vdif_header_bytes(header));
}

size_t sb_vdif_header_bytes(const sb_vdif_header *header) {
    return header->legacy ? LEGACY_BYTES : FULL_BYTES;
}

// Two words are tested, since good data match one by chance every few minutes.
bool sb_vdif_has_fill(const sb_vdif_header *header, const uint8_t *frame) {
    for (size_t at = sb_vdif_header_bytes(header); at < header->frame_bytes; at += FILL_PROBE_BYTES)
        if (sb_get64(frame + at) == fill_pattern)
            return true;
    // Fill that follows a piece of a frame may start at any byte.
    uint64_t last = sb_get64(frame + header->frame_bytes - 8);
    for (int bytes = 0; bytes < 4; bytes++, last = last << 8 | last >> 56)
        if (last == fill_pattern)
            return true;
    return false;
}

sb_packing sb_vdif_packing(const sb_vdif_header *header) {
    return sb_packing_make(header->bits, header->channels, header->is_complex);
}

size_t sb_vdif_steps(const sb_vdif_header *header) {
    if (header->frame_bytes <= sb_vdif_header_bytes(header) ||
        (header->channels > 1 && !sb_is_power_of_two((uint64_t)header->bits)))
        return 0;
    sb_packing packing = sb_vdif_packing(header);
    return sb_packed_steps(&packing, header->frame_bytes - sb_vdif_header_bytes(header));
}

bool sb_vdif_same_shape(const sb_vdif_header *a, const sb_vdif_header *b) {
    return a->frame_bytes == b->frame_bytes && a->legacy == b->legacy && a->bits == b->bits &&
           a->channels == b->channels && a->is_complex == b->is_complex;
}

sb_text sb_vdif_shape_text(const sb_vdif_header *header) {
    return sb_format("%zu-byte %sframes, %d-bit %s, %zu channel%s", header->frame_bytes,
                     header->legacy ? "legacy " : "", header->bits,
                     header->is_complex ? "complex" : "real", header->channels,
                     header->channels == 1 ? "" : "s");
}

static size_t frame_length(const uint8_t *frame) {
    sb_vdif_header header = parse_basic(frame);
    bool plausible = header.version <= 1 && sb_get64(frame + 8) != fill_pattern &&
                     header.frame_bytes > sb_vdif_header_bytes(&header);
    return plausible ? header.frame_bytes : 0;
}

// Of an invalid frame only the length can be trusted.
static sb_kinship compare_frames(const uint8_t *known, const uint8_t *other) {
    sb_vdif_header a = parse_basic(known), b = parse_basic(other);
    if (a.invalid || b.invalid ? a.frame_bytes == b.frame_bytes && a.version == b.version
                               : sb_vdif_same_shape(&a, &b))
        return SB_ALIKE;
    bool related = a.station == b.station && a.version == b.version && a.epoch == b.epoch &&
                   sb_vdif_steps(&a) && sb_vdif_steps(&b);
    return related ? SB_RELATED : SB_STRANGERS;
}

const sb_frame_rules sb_vdif_rules = {"VDIF", LEGACY_BYTES, frame_length, compare_frames};

// There is no magic number, so this wants a second header, the sync word of EDV 1, 3 and 4, or the
// zeros of EDV 0 after words that make sense.
bool sb_looks_like_vdif(const uint8_t *bytes, size_t size) {
    if (size < FULL_BYTES || !frame_length(bytes))
        return false;
    sb_vdif_header header = parse_basic(bytes);
    if (!sb_vdif_steps(&header) || header.frame_bytes > UINT16_MAX)
        return false;
    if (header.frame_bytes + LEGACY_BYTES <= size) {
        sb_vdif_header next = parse_basic(bytes + header.frame_bytes);
        return sb_vdif_same_shape(&header, &next) &&
               (next.frame != header.frame || next.thread != header.thread ||
                next.seconds != header.seconds);
    }
    return !header.legacy && (sb_get32(bytes + 20) == extended_sync ||
                              !(sb_get64(bytes + 16) | sb_get64(bytes + 24)));
}

// Six bits of half-years never reach a century, so every fourth year is a leap year.
int64_t sb_vdif_epoch_start(uint32_t epoch) {
    int64_t years = epoch / 2, days = 365 * years + (years + 3) / 4;
    if (epoch % 2)
        days += 181 + (years % 4 == 0);
    return SB_DEFAULT_EPOCH + 86400 * days;
}

int64_t sb_vdif_second(const sb_vdif_header *header) {
    int64_t start = sb_vdif_epoch_start(header->epoch);
    return start - SB_DEFAULT_EPOCH + sb_leap_seconds(start) + header->seconds;
}

int64_t sb_vdif_unix_time(int64_t second) {
    return (int64_t)sb_floor(sb_utc_after(SB_DEFAULT_EPOCH, sb_whole(second)));
}

sb_text sb_vdif_second_text(int64_t second) {
    return sb_utc_text(sb_whole(sb_vdif_unix_time(second)));
}

bool sb_vdif_is_half_step(int bits, sb_vdif_levels levels) {
    if (bits == 4 || bits == 8)
        return (bits == 4) == (levels == SB_LEVELS_DIFX);
    return bits < 16;
}

static double code_step(int bits, sb_vdif_levels levels) {
    switch (bits) {
    case 1:
    case 2:
        return 1;
    case 4:
        return 1 / 2.95;
    case 8:
        return levels == SB_LEVELS_DIFX ? 1 / 3.3 : 1 / 35.5;
    case 16:
    case 32:
        return 1.0 / 8;
    default:
        return ldexp(1, 1 - bits);
    }
}

void sb_vdif_set_levels(sb_header *header, int bits, sb_vdif_levels levels) {
    sb_header_set_integer(header, bits, code_step(bits, levels));
    header->has_blank = sb_vdif_is_half_step(bits, levels);
    if (bits > 2) {
        header->bias = header->has_blank ? 0.5 : 0;
        return;
    }
    double high = levels == SB_LEVELS_DIFX ? 3.3359 : 3.316505;
    const double table[2][4] = {{-1, 1}, {-high, -1, 1, high}};
    header->has_levels = true;
    memcpy(header->levels, table[bits - 1], sizeof header->levels);
}
