// Compares the values of two streams, index by index. The first, A, is the reference.
#ifndef SB_INSPECT_COMPARE_H
#define SB_INSPECT_COMPARE_H

#include "inspect/report.h"
#include "stream/block.h"

typedef struct {
    double snr, lsb; // the tolerances; NaN for none
    bool with_flags;
    bool overlap; // steps that only one stream has are no difference
    bool valid;   // samples that either stream flags are left out
} sb_compare_rules;

typedef struct {
    int64_t index;
    size_t input, channel;
} sb_place;

// One sample of one stream.
typedef struct {
    size_t parts; // 2 if it is complex
    bool has_codes;
    double values[2];
    int64_t codes[2];
} sb_sample;

// Counts are of samples, and sums and errors of numbers. Pairs hold A, then B. Each `first` is set
// only when the count before it is not 0.
typedef struct {
    const char *names[2];
    int64_t compared, left_out;
    int64_t differing;
    sb_place first;
    sb_sample first_samples[2];
    int64_t flags_differing;
    sb_place first_flag;
    uint8_t first_reasons[2];
    int64_t lone_steps[2], first_lone[2];

    int64_t numbers;
    double signal, noise, drift; // the sums of A^2, (B - A)^2 and B - A
    double largest, largest_lsb; // infinite if a NaN or an infinity is unmatched
    sb_place largest_at;
    bool has_lsb; // some stream is integer
    bool passed;
} sb_comparison;

// Fails on trouble; a difference only leaves `passed` false.
bool sb_compare_streams(char *const paths[2], const sb_compare_rules *rules, sb_comparison *result,
                        sb_pool *pool, const sb_log *log, sb_error *err);
// In dB; infinite when no value differs.
double sb_comparison_snr(const sb_comparison *result);

void sb_comparison_text(const sb_comparison *result, sb_report *report);
void sb_comparison_json(const sb_comparison *result, sb_report *report);

#endif
