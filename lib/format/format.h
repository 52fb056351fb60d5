// Other people's files. A format turns bytes into a source, or gives a sink that turns blocks into
// bytes. Each defines one sb_file_format, and format.c lists them.
#ifndef SB_FORMAT_FORMAT_H
#define SB_FORMAT_FORMAT_H

#include "base/number.h"
#include "base/output.h"
#include "stream/flow.h"

enum { SB_SAYS_UPPER = 1, SB_SAYS_LOWER };

// What the user says of the samples. These apply to every format, once it has made its header, and
// override the file. A ratio that was not given has no value.
typedef struct {
    sb_ratio rate, frequency, spacing, low_edge, start;
    int sideband; // SB_SAYS_UPPER or SB_SAYS_LOWER; 0 unless given
    double step;  // the value of one code; 0 unless given
    bool detected;
    const char *label, *input_names;
} sb_labels;

// Options that only some formats use. The others refuse them.
enum {
    SB_TAKES_BITS = 1,
    SB_TAKES_COMPLEX = 2,
    SB_TAKES_INPUTS = 4,
    SB_TAKES_CHANNELS = 8,
    SB_TAKES_SHAPE = SB_TAKES_INPUTS | SB_TAKES_CHANNELS,
    SB_TAKES_CODES = 16,
    SB_TAKES_MEMORY = 32, // the layout of a memory file
    SB_TAKES_RECOVER = 64,
    SB_TAKES_DTYPE = 128,
};

typedef struct sb_file_format sb_file_format;

// What a format is opened with. Numbers that were not given are 0. All of it outlives the source.
typedef struct {
    const sb_file_format *format;
    sb_pool *pool;
    const sb_log *log;
    sb_input *input;
    sb_labels labels; // a format need look only if it cannot decode without one, such as the rate
    int64_t bits, inputs, channels;
    bool is_complex, recover;
    const char *dtype;
    const struct sb_memory_options *memory;
} sb_import;

typedef struct {
    const sb_file_format *format;
    sb_pool *pool;
    const sb_log *log;
    sb_output *output; // closed by the caller
    int64_t bits;
    bool codes; // the stream is integer, and its codes are wanted rather than their values
    const struct sb_memory_options *memory;
    // These two are the caller's concern.
    const char *mask_path;
    sb_quantity max_gap;
} sb_export;

enum { SB_SNIFF_BYTES = 512 };

struct sb_file_format {
    const char *name;
    const char *endings; // of file names, with spaces between: ".txt .dat"; may be NULL
    // Optional. Whether a file that starts so is surely of this format. It is given SB_SNIFF_BYTES,
    // or all of a shorter file.
    bool (*recognize)(const uint8_t *bytes, size_t size);

    // Optional. The source's header needs a rate (1 if the file has none) and bands. The caller
    // applies the labels, and flags NaN and infinity.
    sb_source *(*open_source)(const sb_import *import, sb_error *err);
    unsigned import_takes;

    // Optional. The sink gets one `begin` (none if the input fails first), then blocks that are
    // not empty and follow on one another: the caller fills gaps with flagged zeros, and refuses
    // absurd gaps, a second segment, and a terminal for a format that is not text.
    sb_sink *(*open_sink)(const sb_export *export, sb_error *err);
    unsigned export_takes;
    const char *added_ending; // for a name after -o that has none of the endings
    bool is_text;
    bool is_plain_array; // says nothing of frequency, so it may hold a paired spectrum
    bool keeps_gaps;     // so its blocks need not follow on
    bool keeps_segments; // gets a `begin` for each, if they have the same shape, type and rate
};

// Ends in NULL.
extern const sb_file_format *const sb_file_formats[];
// Refuses a name that is none of the formats', and lists those.
const sb_file_format *sb_format_by_name(const char *name, sb_error *err);
// These give NULL if no format fits. The path may be NULL.
const sb_file_format *sb_format_by_content(const uint8_t *bytes, size_t size);
const sb_file_format *sb_format_by_ending(const char *path);
bool sb_has_ending_of(const sb_file_format *format, const char *path);
// Refuses the first of these SB_TAKES_ options, if there is one.
bool sb_refuse_unused(const sb_file_format *format, unsigned options, sb_error *err);

// NULL if none of these options was given.
const struct sb_memory_options *sb_memory_if_given(const struct sb_memory_options *options);

bool sb_starts_with(const uint8_t *bytes, size_t size, const char *text);
// In either case.
bool sb_ends_with(const char *text, const char *ending);

#endif
