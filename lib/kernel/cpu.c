#include "kernel/cpu.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

const char *const sb_cpu_names[] = {"generic", "avx2", "avx512", "neon", NULL};

static sb_cpu forced = SB_CPU_PATHS;

bool sb_cpu_supports(sb_cpu path) {
#if defined(__x86_64__)
    if (path == SB_CPU_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (path == SB_CPU_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#elif defined(__aarch64__)
    if (path == SB_CPU_NEON)
        return true;
#endif
    return path == SB_CPU_GENERIC;
}

static sb_cpu best_path(void) {
    sb_cpu path = SB_CPU_NEON;
    while (!sb_cpu_supports(path))
        path--;
    return path;
}

sb_cpu sb_cpu_path(void) {
    return forced == SB_CPU_PATHS ? best_path() : forced;
}

bool sb_cpu_force(const char *name, sb_error *err) {
    for (sb_cpu path = 0; path < SB_CPU_PATHS; path++) {
        if (strcmp(name, sb_cpu_names[path]) != 0)
            continue;
        if (!sb_cpu_supports(path))
            return sb_refuse(err, "SUBBAND_CPU=%s: this processor cannot run it; its best is %s",
                             name, sb_cpu_names[best_path()]);
        forced = path;
        return true;
    }
    return sb_refuse(err, "SUBBAND_CPU=%.40s is unknown; use generic, avx2, avx512 or neon", name);
}

void sb_cpu_flush_denormals(void) {
#if defined(__x86_64__)
    enum { FLUSH_TO_ZERO = 0x8000, DENORMALS_ARE_ZERO = 0x40 };
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | FLUSH_TO_ZERO | DENORMALS_ARE_ZERO);
#elif defined(__aarch64__)
    uint64_t control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | UINT64_C(1) << 24));
#endif
}
