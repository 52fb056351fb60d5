#include "format/target.h"

#include <string.h>

sb_target sb_target_of(const sb_header *header) {
    return (sb_target){sb_key_text(header, "label"), sb_key_text(header, "telescope"),
                       sb_key_text(header, "ra"), sb_key_text(header, "dec")};
}

bool sb_set_target(sb_header *header, sb_target target, sb_pool *pool, sb_error *err) {
    return sb_set_key(header, "label", target.name, pool, err) &&
           sb_set_key(header, "telescope", target.telescope, pool, err) &&
           sb_set_key(header, "ra", target.ra, pool, err) &&
           sb_set_key(header, "dec", target.dec, pool, err);
}

sb_text sb_plain_text(const char *text, const char *forbidden, const char *fallback) {
    sb_text plain = sb_format("%.80s", text && *text ? text : fallback);
    for (char *c = plain.text; *c; c++)
        if (*c < ' ' || *c > '~' || strchr(forbidden, *c))
            *c = '_';
    return plain;
}
