// Packed samples: offset-binary fields, lowest bits first, to and from two's-complement codes.
#ifndef SB_KERNEL_BITS_H
#define SB_KERNEL_BITS_H

#include "kernel/cpu.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    // Fields have 1, 2, 4, 8 or 16 bits. A code takes one byte; or two, if it has 8 bits or more.
    // `bytes` counts packed bytes. Packing ignores the bits of a code above its field.
    void (*unpack)(const uint8_t *packed, size_t bytes, int bits, size_t code_bytes, void *codes);
    void (*pack)(const void *codes, size_t bytes, int bits, size_t code_bytes, uint8_t *packed);
    // `riffle` interleaves the two halves of an array of 2 * pairs units, and `unriffle` parts them
    // again. A unit has 1, 2, 4 or 8 bytes.
    void (*riffle)(const void *in, size_t pairs, size_t unit, void *out);
    void (*unriffle)(const void *in, size_t pairs, size_t unit, void *out);
} sb_bits_kernels;

SB_DECLARE_KERNELS(sb_bits_kernels, sb_bits);

#endif
