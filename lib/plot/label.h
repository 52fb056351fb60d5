// Users' text, made safe to draw.
#ifndef SB_PLOT_LABEL_H
#define SB_PLOT_LABEL_H

#include <stddef.h>
#include <stdint.h>

// Takes one character of UTF-8, or gives 0 at the end. Tabs and line breaks become spaces; other
// control characters, and bytes that are not text, become '?'.
uint32_t sb_next_character(const char **text);
// Writes one to four bytes, and returns how many.
size_t sb_encode_character(uint32_t character, char *bytes);

typedef struct {
    char text[512];
} sb_label;

// The text as sb_next_character reads it, cut to fit.
sb_label sb_clean_label(const char *text);

#endif
