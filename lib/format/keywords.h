// The named values in the text header of a PSRDADA or GUPPI file.
#ifndef SB_FORMAT_KEYWORDS_H
#define SB_FORMAT_KEYWORDS_H

#include "format/format.h"

#define SB_REQUIRED INT64_MIN // as a fallback: the keyword must be there

// Starts as {0}. The first failure is remembered, so that several values need one check.
typedef struct {
    sb_buffer pairs;
    sb_error failure;
} sb_keywords;

// Both are trimmed of white space.
void sb_keywords_add(sb_keywords *keywords, const char *name, size_t name_length, const char *value,
                     size_t value_length);
void sb_keywords_clear(sb_keywords *keywords);
bool sb_keywords_check(const sb_keywords *keywords, sb_error *err);

// NULL if the keyword is absent, empty or "unset".
const char *sb_keyword_text(const sb_keywords *keywords, const char *name);
bool sb_keyword_is(const sb_keywords *keywords, const char *name, const char *value);
// Gives `min` after a failure.
int64_t sb_keyword_integer(sb_keywords *keywords, const char *name, int64_t min, int64_t max,
                           int64_t fallback);
// The value times `unit`, or `fallback`.
sb_ratio sb_keyword_real(sb_keywords *keywords, const char *name, sb_ratio unit, sb_ratio fallback);

#endif
