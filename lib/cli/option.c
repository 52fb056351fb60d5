#include "cli/option.h"

#include "base/limits.h"
#include "base/utc.h"
#include "cli/suggest.h"

#include <string.h>
#include <strings.h>

#define PARSER(name)                                                                               \
    bool name(UNUSED const sb_option *option, UNUSED const char *text, void *field,                \
              UNUSED sb_pool *pool, UNUSED sb_error *err)
#define UNUSED __attribute__((unused))

PARSER(sb_as_switch) {
    *(bool *)field = true;
    return true;
}

PARSER(sb_as_text) {
    *(const char **)field = text;
    return true;
}

PARSER(sb_as_choice) {
    for (const char *const *pair = option->synonyms; pair && *pair; pair += 2)
        text = strcasecmp(text, pair[0]) ? text : pair[1];
    sb_suggestion nearest = {.typed = text};
    for (int i = 0; option->choices[i]; i++) {
        if (!strcasecmp(text, option->choices[i])) {
            *(int *)field = i + (int)option->min;
            return true;
        }
        sb_consider(&nearest, option->choices[i]);
    }
    const char *choices = sb_join(pool, option->choices, err);
    return choices && sb_refuse(err, "'%.60s' is unknown%s; choose from %s", text,
                                sb_did_you_mean(&nearest, "").text, choices);
}

PARSER(sb_as_integer) {
    return sb_parse_integer(text, option->min, option->max, field, err);
}

PARSER(sb_as_real) {
    double *value = field;
    if (!sb_parse_real(text, value, err))
        return false;
    return option->min == option->max ||
           (*value >= (double)option->min && *value <= (double)option->max) ||
           sb_refuse(err, "'%.60s' is out of range; give a number from %lld to %lld", text,
                     (long long)option->min, (long long)option->max);
}

PARSER(sb_as_decibels) {
    size_t length = strlen(text);
    if (length > 2 && !strcasecmp(text + length - 2, "dB"))
        length -= 2 + (text[length - 3] == ' ');
    const char *number = sb_print(pool, err, "%.*s", (int)length, text);
    return number && sb_parse_real(number, field, err);
}

static bool positive(const char *text, sb_ratio value, sb_error *err) {
    return value.num > 0 || sb_refuse(err, "'%.60s' is too small; give a value above 0", text);
}

PARSER(sb_as_factor) {
    sb_ratio *value = field;
    if (!sb_parse_ratio(text, SB_NO_UNIT, value, err) || !positive(text, *value, err))
        return false;
    return (value->num <= SB_MAX_FACTOR && value->den <= SB_MAX_FACTOR) ||
           sb_refuse(err, "'%.60s' is %s in lowest terms; keep both parts within %d", text,
                     sb_exact(*value).text, SB_MAX_FACTOR);
}

PARSER(sb_as_frequency) {
    return sb_parse_ratio(text, SB_HERTZ, field, err);
}

PARSER(sb_as_rate) {
    return sb_parse_ratio(text, SB_HERTZ, field, err) && positive(text, *(sb_ratio *)field, err);
}

PARSER(sb_as_duration) {
    return sb_parse_ratio(text, SB_SECONDS, field, err) &&
           (((sb_ratio *)field)->num >= 0 ||
            sb_refuse(err, "'%.60s' is negative; give a time such as 10ms", text));
}

PARSER(sb_as_utc) {
    return sb_parse_utc(text, field, err);
}

static bool parse_steps_or_time(const char *text, sb_quantity *value, sb_error *err) {
    if (!sb_parse_quantity(text, value, err))
        return false;
    if (value->unit == SB_SECONDS)
        return true;
    if (value->unit != SB_NO_UNIT || !sb_is_whole(value->value))
        return sb_refuse(err,
                         "'%.60s' is not a whole number of steps; give a time its unit, as in "
                         "0.5s or 48ms",
                         text);
    return (value->value.num >= -SB_MAX_INDEX && value->value.num <= SB_MAX_INDEX) ||
           sb_refuse(err, "'%.60s' is out of range; keep within 2^62 steps", text);
}

PARSER(sb_as_span) {
    return parse_steps_or_time(text, field, err) &&
           positive(text, ((sb_quantity *)field)->value, err);
}

PARSER(sb_as_moment) {
    sb_quantity *moment = field;
    if (strspn(text, "0123456789") != 4 || text[4] != '-')
        return parse_steps_or_time(text, moment, err);
    moment->unit = SB_UTC;
    return sb_parse_utc(text, &moment->value, err);
}

PARSER(sb_as_list) {
    return sb_parse_list(pool, text, field, err);
}

PARSER(sb_as_ratios) {
    size_t count;
    char **words = sb_split(pool, text, ',', &count, err);
    sb_ratio *items = words ? sb_alloc(pool, count, sizeof *items, err) : NULL;
    if (!items)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!sb_parse_ratio(words[i], SB_HERTZ, &items[i], err))
            return false;
    *(sb_ratios *)field = (sb_ratios){items, count};
    return true;
}
