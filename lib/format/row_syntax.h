// What can be told from one line of decimal text, which ends at '\n' or '\0'.
#ifndef SB_FORMAT_ROW_SYNTAX_H
#define SB_FORMAT_ROW_SYNTAX_H

#include <stdbool.h>
#include <stddef.h>

#define SB_TOKEN_ENDS " \t\n,;()[]{}\"'#"

bool sb_ends_token(const char *at);
const char *sb_past_blanks(const char *at);
// The length of "array(", "np.float64(" or the like, or 0.
size_t sb_wrapper_length(const char *at);
// Where the numbers of the line, or their brackets, start; NULL for a title.
const char *sb_find_data(const char *line, bool has_unknowns);
// Whether what seems a title could also be numbers, of which the first is spoiled or missing.
bool sb_could_be_row(const char *line);

#endif
