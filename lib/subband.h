// Reads and writes Subband's sample streams. See subband(3), and subband-stream(5) for the keys.
// What is declared here never changes; later releases only add to it.
#ifndef SUBBAND_H
#define SUBBAND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct subband_header subband_header;
typedef struct subband_reader subband_reader;
typedef struct subband_writer subband_writer;

const char *subband_version(void);
// A call that fails gives false or NULL, and this then says why, in one line, for this thread.
const char *subband_error(void);

// Headers. Step i is at the time epoch + offset + i / rate.

size_t subband_inputs(const subband_header *header);
size_t subband_channels(const subband_header *header);
bool subband_is_complex(const subband_header *header);
double subband_rate(const subband_header *header);
// Seconds after the epoch.
double subband_time(const subband_header *header, int64_t index);
// Baseband f is at the sky frequency `frequency + sideband * f`, in Hz. The sideband is 1 or -1.
double subband_frequency(const subband_header *header, size_t channel);
int subband_sideband(const subband_header *header, size_t channel);
// The exact value of a key, such as "2000000000/9" for "rate"; NULL if there is none. The values of
// a key that is repeated, as "band" is, have line feeds between them.
const char *subband_get(const subband_header *header, const char *key);

// A copy of `base`, which may be NULL, in which these "key=value\n" lines replace those of the same
// keys. A line without "=" removes its key.
subband_header *subband_header_edit(const subband_header *base, const char *lines);
// The header behind a filter in which output m takes input i with the tap down*m + phase - up*i, of
// `length` symmetric taps. The rate changes by up/down, and the delay is taken out of the time.
subband_header *subband_header_filter(const subband_header *input, int64_t up, int64_t down,
                                      int64_t phase, int64_t length);
void subband_header_free(subband_header *header);

// Blocks.

enum {
    SUBBAND_FILL = 1,
    SUBBAND_LOST = 2,
    SUBBAND_SATURATED = 4,
    SUBBAND_TIMING = 8,
    SUBBAND_USER = 16,
    SUBBAND_NONFINITE = 32
};

// It stands at index + numerator / denominator.
typedef struct {
    int64_t index;
    uint64_t numerator, denominator, code;
} subband_mark;

// Consecutive steps. A jump from one block to the next is a gap. A block may have no steps.
typedef struct {
    int64_t first;
    size_t steps;
    float *values;  // [step][input][channel], with the real part before the imaginary
    uint8_t *flags; // [step][input][channel]: the reasons to doubt each sample, or 0
    const subband_mark *marks;
    size_t mark_count;
} subband_block;

// Reading. A path of NULL or "-" is standard input.

typedef enum { SUBBAND_ERROR = -1, SUBBAND_END, SUBBAND_SEGMENT, SUBBAND_BLOCK } subband_event;

subband_reader *subband_reader_open(const char *path);
// The first event is a segment. All good blocks come before an error. The block's arrays are the
// caller's to change until the next call.
subband_event subband_read(subband_reader *reader, subband_block *block);
// That of the current segment, valid until the next one; NULL before the first.
const subband_header *subband_reader_header(const subband_reader *reader);
void subband_reader_close(subband_reader *reader);

// Writing floats. A path of NULL or "-" is standard output.

subband_writer *subband_writer_open(const char *path);
// Starts a segment, with a copy of the header.
bool subband_begin(subband_writer *writer, const subband_header *header);
// `flags` may be NULL; NaN and infinity are flagged in any case. The marks keep their true time:
// their indices are those of `marks_from`, or with NULL those of the stream that is written.
bool subband_write(subband_writer *writer, const subband_block *block,
                   const subband_header *marks_from);
// Frees the writer. Only if `complete`, and nothing has failed, does it end the stream, put a named
// file in place and give true.
bool subband_writer_close(subband_writer *writer, bool complete);

#ifdef __cplusplus
}
#endif

#endif
