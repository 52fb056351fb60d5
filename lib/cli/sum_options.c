#include "cli/sum_options.h"

#include "cli/integer_options.h"

#define AT(field) offsetof(sb_sum_options, field)

static bool as_drop(const sb_option *option, const char *text, void *field, sb_pool *pool,
                    sb_error *err) {
    sb_drop_option *drop = field;
    drop->given = true;
    return sb_as_integer(option, text, &drop->bits, pool, err);
}

const sb_option sb_sum_option_table[] = {
    {.group = sb_integer_option_table, .offset = AT(rules)},
    {"drop", "N", "low bits to drop from each sum (default: the largest fills W bits)", as_drop,
     AT(drop), .max = SB_MOST_SUM_BITS},
    {0},
};

const sb_option sb_phasor_option_table[] = {
    {"twiddle-bits", "T", "width of the phasors in integer mode (default 18)", sb_as_integer,
     AT(twiddle_bits), .min = 4, .max = 32},
    {0},
};
