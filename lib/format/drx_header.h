// A frame of the LWA's digital receiver: one spectrum of one tuning and polarisation.
#ifndef SB_FORMAT_DRX_HEADER_H
#define SB_FORMAT_DRX_HEADER_H

#include "base/ratio.h"
#include "format/sync.h"

enum {
    SB_DRX_BINS = 4096,
    SB_DRX_HEADER_BYTES = 24,
    SB_DRX_FRAME_BYTES = SB_DRX_HEADER_BYTES + 8 * SB_DRX_BINS,
    SB_DRX_MODES = 8,
    SB_DRX_TUNINGS = 1024,
};

// 32 bits then reach 4096, the most that a bare transform makes of full-scale samples.
#define SB_DRX_USUAL_STEP 0x1p-19
#define SB_DRX_TAG_KEY "drx.tag"

typedef struct {
    bool valid, enabled;
    unsigned mode, tuning;
    unsigned accumulated; // spectra whose powers are summed; 0 for complex voltages
    uint64_t tag;
    uint32_t count, gold_code;
} sb_drx_header;

extern const sb_frame_rules sb_drx_rules;

sb_drx_header sb_drx_parse(const uint8_t *frame);
void sb_drx_store(const sb_drx_header *header, uint8_t *frame);

// In Hz. The first is also the number of spectra in a second.
sb_ratio sb_drx_bin_width(unsigned mode);
sb_ratio sb_drx_centre(unsigned tuning);
// The value of one code in a payload, given that of a voltage code. Powers are means.
double sb_drx_code_value(const sb_drx_header *header, double step);
// Takes any number that fits 64 bits.
bool sb_drx_parse_tag(const char *text, uint64_t *tag, sb_error *err);

#endif
