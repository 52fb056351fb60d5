// Option tables. One table drives parsing, --help, presets and completion.
#ifndef SB_CLI_OPTION_H
#define SB_CLI_OPTION_H

#include "base/number.h"

typedef struct sb_option sb_option;

// Stores the text's value in the field, or refuses; the caller adds the option's name.
typedef bool sb_option_parser(const sb_option *option, const char *text, void *field, sb_pool *pool,
                              sb_error *err);

// {"size", "N", "points per transform", sb_as_integer, offsetof(T, size), .min = 1, .max = 99}
// A table ends with {0}. {.group = table, .offset = offsetof(T, member)} takes in a shared one.
struct sb_option {
    const char *name;
    const char *value; // its name in --help; NULL for a switch
    const char *help;  // with the default, if there is one
    sb_option_parser *parse;
    size_t offset; // of the field in the tool's settings
    int64_t min, max;
    const char *const *choices;  // ending in NULL; --help lists them
    const char *const *synonyms; // pairs of another spelling and its choice, ending in NULL
    // Names, with spaces between, that cannot be given with this one; it holds both ways. Giving
    // either also cancels a preset's use of the other.
    const char *excludes;
    const char *yields_to; // more names that cancel a preset's use of this one
    char letter;
    const sb_option *group;
};

// The field's type is on the right. A ratio or quantity that was not given has no value.
sb_option_parser sb_as_switch;    // bool
sb_option_parser sb_as_text;      // const char *
sb_option_parser sb_as_choice;    // an enum or int: the position in `choices`, plus `min`
sb_option_parser sb_as_integer;   // int64_t, from `min` to `max`
sb_option_parser sb_as_real;      // double; from `min` to `max` if they differ
sb_option_parser sb_as_decibels;  // double; "dB" may follow the number
sb_option_parser sb_as_factor;    // sb_ratio, positive, each part up to SB_MAX_FACTOR
sb_option_parser sb_as_frequency; // sb_ratio, Hz
sb_option_parser sb_as_rate;      // sb_ratio, Hz, positive
sb_option_parser sb_as_duration;  // sb_ratio, seconds, not negative
sb_option_parser sb_as_utc;       // sb_ratio, Unix time
sb_option_parser sb_as_span;      // sb_quantity: a positive count of steps, or a time with its unit
sb_option_parser sb_as_moment;    // sb_quantity: an index, a time with its unit, or a UTC date
sb_option_parser sb_as_list;      // sb_list
sb_option_parser sb_as_ratios;    // sb_ratios: numbers or frequencies, with commas between

#endif
