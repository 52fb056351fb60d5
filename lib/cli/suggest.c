#include "cli/suggest.h"

#include "base/integer.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST = 40 };

static bool same(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

// Letters added, dropped, changed or swapped.
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n) {
    size_t d[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            size_t best = i + j;
            if (i && j) {
                best = SB_MIN(d[i - 1][j], d[i][j - 1]) + 1;
                best = SB_MIN(best, d[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                best = SB_MIN(best, d[i - 2][j - 2] + 1);
            d[i][j] = best;
        }
    return d[m][n];
}

void sb_consider(sb_suggestion *suggestion, const char *candidate) {
    size_t m = strlen(suggestion->typed), n = strlen(candidate);
    if (!m || m > LONGEST || n > LONGEST)
        return;
    size_t distance = edit_distance(suggestion->typed, m, candidate, n);
    if (m >= 3 && strstr(candidate, suggestion->typed))
        distance = SB_MIN(distance, 1);
    if (distance <= 1 + m / 4 && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

sb_text sb_did_you_mean(const sb_suggestion *suggestion, const char *prefix) {
    return suggestion->best ? sb_format(" (did you mean %s%s?)", prefix, suggestion->best)
                            : (sb_text){""};
}

const char *sb_join(sb_pool *pool, const char *const *names, sb_error *err) {
    const char *joined = "";
    for (size_t i = 0; joined && names[i]; i++)
        joined = sb_print(pool, err, "%s%s%s", joined, i ? ", " : "", names[i]);
    return joined;
}

bool sb_has_word(const char *list, const char *word) {
    size_t length = strlen(word);
    for (const char *at = list; at && *at; at += strspn(at, " ")) {
        size_t span = strcspn(at, " ");
        if (span == length && !strncmp(at, word, length))
            return true;
        at += span;
    }
    return false;
}
