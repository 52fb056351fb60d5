// What a stream is: its shape, type, time base and place on the sky. See subband-stream(5).
#ifndef SB_STREAM_HEADER_H
#define SB_STREAM_HEADER_H

#include "base/memory.h"
#include "base/ratio.h"

typedef enum { SB_LOWER = -1, SB_UPPER = 1 } sb_sideband;

// Baseband frequency f of a channel is sky frequency `frequency + sideband * f`.
typedef struct {
    sb_ratio frequency; // Hz
    sb_ratio low_edge;  // the lowest sky frequency of the band
    sb_sideband sideband;
} sb_band;

// Evenly spaced channels: each is the one before, moved by `step`.
typedef struct {
    size_t channel, count;
    sb_band first;
    sb_ratio step;
} sb_band_run;

typedef enum { SB_NATURAL, SB_BITREV, SB_CENTERED } sb_order;
extern const char *const sb_order_names[];

// Set while the channels are the whole output of `fft`, in groups of `bins` per channel that it
// read.
typedef struct {
    size_t size; // of the transform; 0 when there is none
    size_t bins;
    sb_order order;
    bool from_real;
    size_t paired; // real inputs that are still packed as a + jb; else 0
} sb_spectrum;

typedef struct {
    const char *name, *value;
} sb_key;

// A plain value: copy it freely. Its arrays belong to a pool and are never changed in place.
typedef struct {
    size_t inputs, channels;
    bool is_complex;
    bool detected; // powers or products, not voltages

    // 0 for float32. Otherwise two's-complement codes of this width, in the smallest of int8_t to
    // int64_t. The value of a code is scale * (code + bias), or with 1 or 2 bits perhaps
    // scale * levels[code - lowest code].
    int bits;
    double scale, bias;
    bool has_levels;
    double levels[4];
    // For rules in which no code means 0: the container's most negative value stands for "no data",
    // with value 0. The container then has room for one bit more than `bits`.
    bool has_blank;
    // Between two stages of one tool a step may be a record of their own, of this size.
    bool is_private;
    size_t private_bytes;

    // Step i is at epoch + offset + i / rate.
    int64_t epoch; // Unix time
    sb_ratio offset, rate;

    // Read these through stream/band.h. With SB_BITREV the runs are in natural order.
    const sb_band_run *bands;
    size_t band_runs;
    sb_ratio width; // of each band, when detected
    sb_spectrum spectrum;

    // Other keys, passed on unchanged: "label", "input_names" (with commas between), and any more.
    // Those that begin "hint." describe the last filter, and the next one drops them.
    const sb_key *keys;
    size_t key_count;
} sb_header;

// Float samples at this rate, from the default epoch. Give it bands before use.
sb_header sb_header_make(size_t inputs, size_t channels, bool is_complex, sb_ratio rate);
void sb_header_set_float(sb_header *header);
// Codes with value scale * code. Fractions of full scale have scale 2^(1 - bits).
void sb_header_set_integer(sb_header *header, int bits, double scale);
// Puts step 0 at this Unix time.
void sb_header_set_start(sb_header *header, sb_ratio time);
// Checks the limits, and that no rational has overflowed.
bool sb_header_check(const sb_header *header, sb_error *err);
bool sb_header_clone(sb_header *copy, const sb_header *header, sb_pool *pool, sb_error *err);

// A number is a real value, or one part of a complex one.
size_t sb_number_bytes(const sb_header *header);
size_t sb_step_numbers(const sb_header *header);
size_t sb_step_bytes(const sb_header *header);
// How many steps make a frame of the usual size: a power of two.
size_t sb_usual_steps(const sb_header *header);

// Seconds after the epoch at an index, which may be a fraction; and the reverse.
sb_ratio sb_time_at(const sb_header *header, sb_ratio index);
sb_ratio sb_index_at(const sb_header *header, sb_ratio seconds);
// "2 inputs x 512 channels, complex float, 781.25 kS/s"
sb_text sb_header_summary(const sb_header *header);

// NULL, or a ratio with no value, when the key is absent or not a number.
const char *sb_key_text(const sb_header *header, const char *name);
sb_ratio sb_key_ratio(const sb_header *header, const char *name);
// The value may be any text, and is copied; NULL removes the key.
bool sb_set_key(sb_header *header, const char *name, const char *value, sb_pool *pool,
                sb_error *err);
bool sb_drop_hints(sb_header *header, sb_pool *pool, sb_error *err);

#endif
