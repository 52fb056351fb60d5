#include "format/drx_header.h"

#include "base/bytes.h"
#include "base/number.h"

// Where the fields are, in bytes.
enum { MARKER, VERSION, FLAGS, LENGTH, STATE, TAG = 8, COUNT = 16, GOLD_CODE = 20 };
enum { DATA_VALID = 2, INPUT_RATE = 98000000 };

sb_drx_header sb_drx_parse(const uint8_t *frame) {
    uint32_t state = sb_get32(frame + STATE);
    return (sb_drx_header){.valid = frame[FLAGS] & DATA_VALID,
                           .enabled = state >> 15 & 1,
                           .mode = state >> 12 & (SB_DRX_MODES - 1),
                           .tuning = state & (SB_DRX_TUNINGS - 1),
                           .accumulated = state >> 16,
                           .tag = sb_get64(frame + TAG),
                           .count = sb_get32(frame + COUNT),
                           .gold_code = sb_get32(frame + GOLD_CODE)};
}

void sb_drx_store(const sb_drx_header *header, uint8_t *frame) {
    frame[MARKER] = 0x5A;
    frame[VERSION] = 1;
    frame[FLAGS] = header->valid ? DATA_VALID : 0;
    frame[LENGTH] = 12;
    sb_put32(frame + STATE, header->accumulated << 16 | (unsigned)header->enabled << 15 |
                                header->mode << 12 | header->tuning);
    sb_put64(frame + TAG, header->tag);
    sb_put32(frame + COUNT, header->count);
    sb_put32(frame + GOLD_CODE, header->gold_code);
}

// The design document gives the length of 2^12 points as hex 12, so writers use both.
static size_t frame_length(const uint8_t *frame) {
    bool is_frame = frame[MARKER] == 0x5A && frame[VERSION] == 1 && frame[FLAGS] < 4 &&
                    (frame[LENGTH] == 12 || frame[LENGTH] == 0x12);
    return is_frame ? SB_DRX_FRAME_BYTES : 0;
}

const sb_frame_rules sb_drx_rules = {"DRX", STATE, frame_length};

sb_ratio sb_drx_bin_width(unsigned mode) {
    return sb_fraction(INPUT_RATE, (8 << mode) * SB_DRX_BINS);
}

sb_ratio sb_drx_centre(unsigned tuning) {
    return sb_fraction((sb_wide)INPUT_RATE * tuning, SB_DRX_TUNINGS);
}

double sb_drx_code_value(const sb_drx_header *header, double step) {
    return header->accumulated ? step * step / header->accumulated : step;
}

bool sb_drx_parse_tag(const char *text, uint64_t *tag, sb_error *err) {
    sb_ratio number;
    if (!sb_parse_ratio(text, SB_NO_UNIT, &number, err) || !sb_is_whole(number) || number.num < 0 ||
        number.num > UINT64_MAX)
        return sb_refuse(err, "'%.40s' is not a tag; give a whole number from 0 to 2^64 - 1", text);
    *tag = (uint64_t)number.num;
    return true;
}
