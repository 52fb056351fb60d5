// How samples lie in a payload: offset-binary fields that fill 32-bit little-endian words from bit
// 0 upward, and one payload for each thread.
#ifndef SB_FORMAT_PACKING_H
#define SB_FORMAT_PACKING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    int bits;
    size_t step_numbers; // of one thread
    size_t word_numbers; // no field or complex pair is split, so a word may have spare bits
    size_t code_bytes;   // of an unpacked number; set by the caller
} sb_packing;

// Several channels need `bits` to be a power of two.
sb_packing sb_packing_make(int bits, size_t channels, bool is_complex);
// The steps in a payload, or 0 unless it holds a whole number of them.
size_t sb_packed_steps(const sb_packing *packing, size_t bytes);
// The fewest steps that fill whole words.
size_t sb_packing_granule(const sb_packing *packing);

// Steps [first, first + count) of a payload. Both are multiples of the granule.
void sb_unpack_steps(const sb_packing *packing, const uint8_t *payload, size_t first, size_t count,
                     void *codes);
void sb_pack_steps(const sb_packing *packing, const void *codes, size_t count, uint8_t *payload);

// From rows[thread][step] to steps[step][thread], of units of this size. Spoils the rows.
void sb_interleave(void *rows, size_t threads, size_t count, size_t unit, void *steps);
// The reverse. `spare` is as large as the rows.
void sb_deinterleave(const void *steps, size_t threads, size_t count, size_t unit, void *spare,
                     void *rows);

#endif
