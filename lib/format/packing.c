#include "format/packing.h"

#include "base/bytes.h"
#include "base/integer.h"
#include "kernel/bits.h"

static const sb_bits_kernels *kernels(void) {
    return SB_KERNELS(sb_bits, sb_cpu_path());
}

sb_packing sb_packing_make(int bits, size_t channels, bool is_complex) {
    size_t parts = is_complex ? 2 : 1;
    size_t word_numbers = bits > 16 ? 1 : 32 / (bits * parts) * parts;
    return (sb_packing){bits, channels * parts, word_numbers};
}

size_t sb_packed_steps(const sb_packing *packing, size_t bytes) {
    size_t numbers = bytes / 4 * packing->word_numbers;
    return numbers % packing->step_numbers ? 0 : numbers / packing->step_numbers;
}

size_t sb_packing_granule(const sb_packing *packing) {
    return SB_MAX(packing->word_numbers / packing->step_numbers, 1);
}

static bool has_kernel(const sb_packing *packing) {
    return packing->word_numbers * packing->bits == 32 && packing->code_bytes <= 2;
}

static size_t packed_bytes(const sb_packing *packing, size_t steps) {
    return steps * packing->step_numbers / packing->word_numbers * 4;
}

void sb_unpack_steps(const sb_packing *packing, const uint8_t *payload, size_t first, size_t count,
                     void *codes) {
    const uint8_t *packed = payload + packed_bytes(packing, first);
    size_t bytes = packed_bytes(packing, count);
    if (has_kernel(packing)) {
        kernels()->unpack(packed, bytes, packing->bits, packing->code_bytes, codes);
        return;
    }
    int64_t half = INT64_C(1) << (packing->bits - 1);
    char *to = codes;
    for (size_t at = 0; at < bytes; at += 4) {
        int64_t word = sb_get32(packed + at);
        for (size_t i = 0; i < packing->word_numbers; i++, to += packing->code_bytes) {
            int64_t code = (word >> (i * packing->bits) & (2 * half - 1)) - half;
            memcpy(to, &code, packing->code_bytes);
        }
    }
}

void sb_pack_steps(const sb_packing *packing, const void *codes, size_t count, uint8_t *payload) {
    size_t bytes = packed_bytes(packing, count);
    if (has_kernel(packing)) {
        kernels()->pack(codes, bytes, packing->bits, packing->code_bytes, payload);
        return;
    }
    uint64_t half = UINT64_C(1) << (packing->bits - 1);
    const char *from = codes;
    for (size_t at = 0; at < bytes; at += 4) {
        uint64_t word = 0;
        for (size_t i = 0; i < packing->word_numbers; i++, from += packing->code_bytes) {
            uint64_t code = 0;
            memcpy(&code, from, packing->code_bytes);
            word |= ((code + half) & (2 * half - 1)) << (i * packing->bits);
        }
        sb_put32(payload + at, (uint32_t)word);
    }
}

// k riffles transpose 2^k rows. Returns k, or 0 if it cannot be done so.
static int riffles_for(size_t threads, size_t unit) {
    bool fits = sb_is_power_of_two(threads) && sb_is_power_of_two(unit) && unit <= 8;
    return fits ? sb_ceil_log2(threads) : 0;
}

static inline void move_cells(const char *in, size_t rows, size_t columns, size_t unit, char *out) {
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            memcpy(out + (column * rows + row) * unit, in + (row * columns + column) * unit, unit);
}

static void transpose(const void *in, size_t rows, size_t columns, size_t unit, void *out) {
    if (unit == 1) // a constant size saves a call for each cell
        move_cells(in, rows, columns, 1, out);
    else if (unit == 2)
        move_cells(in, rows, columns, 2, out);
    else
        move_cells(in, rows, columns, unit, out);
}

void sb_interleave(void *rows, size_t threads, size_t count, size_t unit, void *steps) {
    int riffles = riffles_for(threads, unit);
    if (!riffles)
        transpose(rows, threads, count, unit, steps);
    for (int i = 0; i < riffles; i++)
        kernels()->riffle(i % 2 ? steps : rows, threads / 2 * count, unit, i % 2 ? rows : steps);
    if (riffles && riffles % 2 == 0)
        memcpy(steps, rows, threads * count * unit);
}

void sb_deinterleave(const void *steps, size_t threads, size_t count, size_t unit, void *spare,
                     void *rows) {
    int riffles = riffles_for(threads, unit);
    if (!riffles)
        transpose(steps, count, threads, unit, rows);
    for (const void *from = steps; riffles > 0; riffles--) {
        void *to = riffles % 2 ? rows : spare;
        kernels()->unriffle(from, threads / 2 * count, unit, to);
        from = to;
    }
}
