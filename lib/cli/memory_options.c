#include "cli/memory_options.h"

#include <string.h>

enum { MAX_LANES = 1 << 16, MAX_SHARE_PARTS = 1 << 30 };

static bool as_columns(const sb_option *option, const char *text, void *field, sb_pool *pool,
                       sb_error *err) {
    sb_columns *columns = field;
    size_t count;
    char **names = sb_split(pool, text, ',', &count, err);
    *columns = (sb_columns){0};
    for (size_t i = 0; names && i < count; i++) {
        sb_column column;
        if (!sb_as_choice(option, names[i], &column, pool, err))
            return false;
        if (sb_has_column(columns, column))
            return sb_refuse(err, "%s is named twice; name each column once", names[i]);
        columns->items[columns->count++] = column;
    }
    return names;
}

static bool as_share(const sb_option *option, const char *text, void *field, sb_pool *pool,
                     sb_error *err) {
    (void)option, (void)pool;
    sb_ratio *share = field;
    return sb_parse_ratio(text, SB_NO_UNIT, share, err) &&
           ((share->num >= 0 && share->den <= MAX_SHARE_PARTS &&
             sb_compare(*share, sb_fraction(999, 1000)) <= 0) ||
            sb_refuse(err,
                      "'%.60s' is out of range; give a share from 0 to 0.999, such as 1/4, in "
                      "at most 9 digits",
                      text));
}

// As a ratio, so that 0 differs from none.
static bool as_seed(const sb_option *option, const char *text, void *field, sb_pool *pool,
                    sb_error *err) {
    (void)option, (void)pool;
    int64_t seed;
    if (!sb_parse_integer(text, 0, INT64_MAX, &seed, err))
        return false;
    *(sb_ratio *)field = sb_whole(seed);
    return true;
}

static const char *const lane_orders[] = {"paper", "firmware", NULL};

#define FIELD(name) offsetof(sb_memory_options, name)

static const sb_option layout_table[] = {
    {"lanes", "P", "samples per clock, a clock to a line (default: a step to a line)",
     sb_as_integer, FIELD(lanes), .min = 1, .max = MAX_LANES},
    {"lane-order", "ORDER", "how lanes share a spectrum (default paper)", sb_as_choice,
     FIELD(lane_order), .min = 1, .choices = lane_orders},
    {"columns", "LIST", "what each clock holds, in order, with commas between", as_columns,
     FIELD(columns), .choices = sb_column_names},
    {"block", "STEPS", "steps from one sop to the next (default: one spectrum)", sb_as_integer,
     FIELD(block), .min = 1, .max = INT32_MAX},
    {"pack", NULL, "each clock is one word, its first column in the lowest bits", sb_as_switch,
     FIELD(pack)},
    {0},
};

const sb_option sb_memory_import_table[] = {
    {.group = layout_table},
    {"like", "STREAM",
     "give text or memory words the type, scale, time and first index of this stream", sb_as_text,
     FIELD(like), .excludes = "bits complex inputs channels"},
    {"decimal-comma", NULL, "1,5 in text is one number", sb_as_switch, FIELD(decimal_comma)},
    {0},
};

const sb_option sb_memory_export_table[] = {
    {.group = layout_table},
    {"invalid", "SHARE", "make this share of the cycles invalid, evenly spaced", as_share,
     FIELD(invalid)},
    {"seed", "S", "scatter the invalid cycles at random instead", as_seed, FIELD(seed)},
    {0},
};
