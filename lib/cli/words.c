#include "cli/words.h"

#include <string.h>

static const char blanks[] = " \t\r\n";

// Comments and continued lines count as blank.
static const char *skip_blanks(const char *at) {
    for (;;) {
        at += strspn(at, blanks);
        if (*at == '#')
            at += strcspn(at, "\n");
        else if (at[0] == '\\' && at[1] == '\n')
            at += 2;
        else
            return at;
    }
}

// Copies one word, without its quotes, and moves both cursors past it.
static bool take_word(const char **from, char **to, sb_error *err) {
    const char *at = *from;
    char *out = *to, quote = 0;
    for (; *at && (quote || !(strchr(blanks, *at) || *at == '|')); at++) {
        if (quote ? *at == quote : *at == '\'' || *at == '"') {
            quote = quote ? 0 : *at;
        } else if (*at == '\\' && at[1] &&
                   (!quote || (quote == '"' && strchr("\"\\$`\n", at[1])))) {
            if (*++at != '\n')
                *out++ = *at;
        } else if (!quote && strchr("<>;&()`$", *at)) {
            return sb_refuse(err, "'%c' means nothing here, since no shell reads the pipeline; %s",
                             *at,
                             *at == '>'   ? "name the output with -o"
                             : *at == '<' ? "name the file after the first tool"
                                          : "put it in quotes if it is text");
        } else {
            *out++ = *at;
        }
    }
    *out++ = 0;
    *from = at;
    *to = out;
    return !quote || sb_refuse(err, "a quote (%c) in the pipeline is never closed", quote);
}

bool sb_split_pipeline(const char *text, sb_words commands[SB_MAX_COMMANDS], size_t *count,
                       sb_pool *pool, sb_error *err) {
    size_t room = strlen(text) + 2;
    char *letters = sb_alloc(pool, room, 1, err);
    char **words = letters ? sb_alloc(pool, room, sizeof *words, err) : NULL;
    if (!words)
        return false;
    for (*count = 0; *count < SB_MAX_COMMANDS; text++) {
        sb_words *command = &commands[(*count)++];
        *command = (sb_words){words, 0};
        for (; *(text = skip_blanks(text)) && *text != '|'; command->count++) {
            *words++ = letters;
            if (!take_word(&text, &letters, err))
                return false;
        }
        words++;
        if (!command->count)
            return sb_refuse(
                err, "command %zu of the pipeline is empty; write it like 'pfs --size 64 | fft'",
                *count);
        if (!*text)
            return true;
    }
    return sb_refuse(err, "the pipeline has more than %d commands; run it in pieces",
                     SB_MAX_COMMANDS);
}
