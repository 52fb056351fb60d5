// The header of a VDIF frame (release 1.1.1), and what its codes mean.
#ifndef SB_FORMAT_VDIF_HEADER_H
#define SB_FORMAT_VDIF_HEADER_H

#include "format/packing.h"
#include "format/sync.h"
#include "stream/header.h"

// The steps in each frame of the recording that a stream came from.
#define SB_VDIF_STEPS_KEY "hint.vdif.steps"

enum {
    SB_VDIF_EPOCHS = 64,
    SB_VDIF_THREADS = 1 << 10,
    SB_VDIF_FRAMES = 1 << 24, // in a second
    SB_VDIF_SECONDS = 1 << 30,
    SB_VDIF_MAX_PAYLOAD = 8 * ((1 << 24) - 1) - 32,
};

typedef struct {
    bool invalid, legacy, is_complex;
    uint32_t epoch;   // half-years since 2000
    uint32_t seconds; // since then, leap seconds included
    uint32_t frame;   // within the second
    uint32_t version, thread, station;
    int bits;
    size_t channels, frame_bytes;
    // Absent from a legacy header.
    uint32_t edv;
    int64_t bandwidth;   // Hz, in EDV 1 and 3; else 0
    bool upper_sideband; // written in EDV 3
} sb_vdif_header;

extern const sb_frame_rules sb_vdif_rules;
// Whether the first bytes of a file leave little doubt.
bool sb_looks_like_vdif(const uint8_t *bytes, size_t size);

sb_vdif_header sb_vdif_parse(const uint8_t *frame);
void sb_vdif_store(const sb_vdif_header *header, uint8_t *frame);
size_t sb_vdif_header_bytes(const sb_vdif_header *header);
// In samples a second, or 0.
int64_t sb_vdif_stated_rate(const sb_vdif_header *header);
// Whether EDV 1 and 3 can state this bandwidth.
bool sb_vdif_can_state(sb_ratio bandwidth);
// Whether a recorder has put its fill pattern in the payload.
bool sb_vdif_has_fill(const sb_vdif_header *header, const uint8_t *frame);

sb_packing sb_vdif_packing(const sb_vdif_header *header);
// The steps in a frame, or 0 if the fields contradict each other.
size_t sb_vdif_steps(const sb_vdif_header *header);
// Whether two frames hold their samples in the same way.
bool sb_vdif_same_shape(const sb_vdif_header *a, const sb_vdif_header *b);
// "5032-byte frames, 2-bit real, 1 channel"
sb_text sb_vdif_shape_text(const sb_vdif_header *header);

// The Unix time at which an epoch starts.
int64_t sb_vdif_epoch_start(uint32_t epoch);
// The frame's second on one scale for all epochs: true seconds since 2000.
int64_t sb_vdif_second(const sb_vdif_header *header);
// Such a second as Unix time, and as a date.
int64_t sb_vdif_unix_time(int64_t second);
sb_text sb_vdif_second_text(int64_t second);

// The file does not fix the value of a code, and readers differ.
typedef enum { SB_LEVELS_BASEBAND, SB_LEVELS_DIFX } sb_vdif_levels;
extern const char *const sb_vdif_level_names[];

// Makes the stream's samples codes of this depth, with the values that this reader gives them.
void sb_vdif_set_levels(sb_header *header, int bits, sb_vdif_levels levels);
// Whether zero lies between two codes, rather than on one.
bool sb_vdif_is_half_step(int bits, sb_vdif_levels levels);

#endif
