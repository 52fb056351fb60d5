// The forms of text that hold taps and samples. See subband-vectors(5).
#ifndef SB_FORMAT_TEXT_FORM_H
#define SB_FORMAT_TEXT_FORM_H

#include <stdbool.h>

typedef enum {
    SB_FORM_TEXT,
    SB_FORM_CSV,
    SB_FORM_C,
    SB_FORM_HEX,
    SB_FORM_MIF,
    SB_FORM_COE,
    SB_FORM_IHEX,
} sb_text_form;

// In that order, ending in NULL.
extern const char *const sb_text_form_names[];

// Whether the form is a memory image, which holds bit patterns rather than numbers.
static inline bool sb_form_holds_words(sb_text_form form) {
    return form >= SB_FORM_HEX;
}

// The memory image that text starting so must be; SB_FORM_TEXT if that does not show.
sb_text_form sb_form_of_content(const char *text);

#endif
