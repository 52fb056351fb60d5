// Choosing a code path. Kernels come in families: NAME.h declares a table of functions, NAME.c
// fills it with the plain C reference, and NAME_vector.c is compiled once for each vector path.
#ifndef SB_KERNEL_CPU_H
#define SB_KERNEL_CPU_H

#include "base/error.h"

typedef enum { SB_CPU_GENERIC, SB_CPU_AVX2, SB_CPU_AVX512, SB_CPU_NEON, SB_CPU_PATHS } sb_cpu;
extern const char *const sb_cpu_names[];

bool sb_cpu_supports(sb_cpu path);
// The best path, or the one that sb_cpu_force chose.
sb_cpu sb_cpu_path(void);
// Takes the value of SUBBAND_CPU. Call it before any thread starts.
bool sb_cpu_force(const char *name, sb_error *err);
// Makes this thread treat denormal floats as zero, since they are very slow.
void sb_cpu_flush_denormals(void);

// SB_KERNELS(sb_fold, path) points to one of sb_fold_generic, sb_fold_avx2 and so on.
#define SB_DECLARE_KERNELS(type, family)                                                           \
    extern const type family##_generic, family##_avx2, family##_avx512, family##_neon

#if defined(__x86_64__)
#define SB_KERNELS(family, path)                                                                   \
    ((path) == SB_CPU_AVX512 ? &family##_avx512                                                    \
     : (path) == SB_CPU_AVX2 ? &family##_avx2                                                      \
                             : &family##_generic)
#elif defined(__aarch64__)
#define SB_KERNELS(family, path) ((path) == SB_CPU_NEON ? &family##_neon : &family##_generic)
#else
#define SB_KERNELS(family, path) ((void)(path), &family##_generic)
#endif

#endif
