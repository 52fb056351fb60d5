// Helping with a mistyped name.
#ifndef SB_CLI_SUGGEST_H
#define SB_CLI_SUGGEST_H

#include "base/memory.h"

// Starts as {.typed = text}.
typedef struct {
    const char *typed, *best;
    size_t distance;
} sb_suggestion;

void sb_consider(sb_suggestion *suggestion, const char *candidate);
// " (did you mean PREFIXbest?)", or nothing when no candidate came near.
sb_text sb_did_you_mean(const sb_suggestion *suggestion, const char *prefix);
// "a, b, c", from names that end in NULL.
const char *sb_join(sb_pool *pool, const char *const *names, sb_error *err);
// Whether a word is in a list with spaces between; NULL is an empty list.
bool sb_has_word(const char *list, const char *word);

#endif
