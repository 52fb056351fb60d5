// Making test signals. Every path gives the same bits.
#ifndef SB_KERNEL_WAVE_H
#define SB_KERNEL_WAVE_H

#include "kernel/cpu.h"

#include <stddef.h>
#include <stdint.h>

// Random numbers come in batches. Batch b has 16 columns, and column c is the four words of
// Threefry-4x32-13 (Salmon et al., SC11) for the counter (c, low half of b, high half of b, 0).
// Word w gives number 16 w + c.
enum { SB_BATCH_COLUMNS = 16, SB_BATCH = 4 * SB_BATCH_COLUMNS };

typedef struct {
    uint32_t words[4];
} sb_noise_key;

typedef void sb_noise_kernel(sb_noise_key key, uint64_t first_batch, size_t batches, float *out);

// Where a signal goes: the first `width` numbers of each of `steps` rows that are `stride` apart.
typedef struct {
    float *out;
    size_t steps, stride, width;
} sb_wave_target;

typedef struct {
    // Unit variance, by Box and Muller's method. The radius takes 40 bits, so it reaches 7.5.
    sb_noise_kernel *gaussian;
    sb_noise_kernel *uniform; // between -1 and 1
    // cos, sin of angles in units of 2^-32 turn.
    void (*phasors)(const uint32_t *angles, size_t count, float *out);
    // Adds gain * rows[step][number].
    void (*add_rows)(sb_wave_target target, const float *rows, float gain);
    // Adds gain * wave[step], which is re, im, to every sample of the step; real ones take re.
    void (*add_wave)(sb_wave_target target, bool is_complex, const float *wave, float gain);
} sb_wave_kernels;

SB_DECLARE_KERNELS(sb_wave_kernels, sb_wave);

#endif
