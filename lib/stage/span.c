#include "stage/span.h"

#include "base/limits.h"

bool sb_span_steps(const sb_chain *chain, sb_quantity span, const char *option, int64_t *steps,
                   sb_error *err) {
    sb_ratio rate = sb_chain_header(chain)->rate;
    sb_ratio exact = span.unit == SB_SECONDS ? sb_mul(span.value, rate) : span.value;
    sb_ratio rounded = sb_add(exact, sb_fraction(1, 2));
    if (!sb_has_value(rounded) || sb_floor(rounded) > SB_MAX_INDEX)
        return sb_refuse(err, "%s is past the limit of 2^62 steps; use a shorter one", option);
    *steps = (int64_t)sb_floor(rounded);
    if (*steps < 1)
        return sb_refuse(err, "%s %s is under one step; use %s or more", option,
                         sb_seconds(span.value).text, sb_seconds(sb_div(sb_whole(1), rate)).text);
    if (!sb_is_whole(exact))
        sb_note(chain->log, "%s %s is %.9g steps; using %lld, which is %s", option,
                sb_seconds(span.value).text, sb_to_double(exact), (long long)*steps,
                sb_seconds(sb_div(sb_whole(*steps), rate)).text);
    return true;
}
