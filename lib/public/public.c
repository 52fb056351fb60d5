#include "public/public.h"

sb_error *sb_public_error(void) {
    static _Thread_local sb_error latest;
    return &latest;
}

const char *subband_error(void) {
    return sb_public_error()->text;
}

const char *subband_version(void) {
    return SB_VERSION;
}

void *sb_public_new(size_t size) {
    sb_pool pool = {0};
    sb_pool *object = sb_alloc(&pool, 1, size, sb_public_error());
    if (object)
        *object = pool;
    return object;
}

void sb_public_free(void *object) {
    sb_pool pool = object ? *(sb_pool *)object : (sb_pool){0};
    sb_pool_free(&pool);
}
