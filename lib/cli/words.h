// Cuts a pipeline's text into commands and words, quoted as in a shell. Nothing is expanded or run.
#ifndef SB_CLI_WORDS_H
#define SB_CLI_WORDS_H

#include "base/memory.h"

enum { SB_MAX_COMMANDS = 64 };

typedef struct {
    char **words; // ending in NULL
    int count;    // at least 1
} sb_words;

bool sb_split_pipeline(const char *text, sb_words commands[SB_MAX_COMMANDS], size_t *count,
                       sb_pool *pool, sb_error *err);

#endif
