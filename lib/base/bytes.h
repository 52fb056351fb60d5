// Little-endian fields at any alignment.
#ifndef SB_BASE_BYTES_H
#define SB_BASE_BYTES_H

#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "samples are used in place");

static inline uint32_t sb_get32(const void *at) {
    uint32_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline uint64_t sb_get64(const void *at) {
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline void sb_put32(void *at, uint32_t value) {
    memcpy(at, &value, sizeof value);
}

static inline void sb_put64(void *at, uint64_t value) {
    memcpy(at, &value, sizeof value);
}

#endif
