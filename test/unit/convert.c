// Every path converts codes to the same bits as the plain one.
#include "kernel/convert.h"
#include "check.h"

enum { MOST = 100, WAYS = 4 };

static void convert(const sb_convert_kernels *k, const int16_t *codes, size_t count,
                    sb_code_rule rule, float out[WAYS][MOST]) {
    k->from_int8((const int8_t *)codes, count, rule, out[0]);
    k->from_int16(codes, count, rule, out[1]);
    k->from_levels((const int8_t *)codes, count, rule, out[2]);
    k->combine(out[0], 0.3F, out[1], -0.7F, count, out[3]);
}

int main(void) {
    for (sb_cpu path = 0; path < SB_CPU_PATHS; path++)
        for (size_t count = 1; count <= MOST && sb_cpu_supports(path); count++) {
            int16_t codes[MOST];
            float plain[WAYS][MOST] = {{0}}, vector[WAYS][MOST] = {{0}};
            for (size_t i = 0; i < MOST; i++)
                codes[i] = (int16_t)random_bits();
            codes[0] = 5;
            sb_code_rule rule = {0.25F, 0.5F, count % 2 ? 5 : INT32_MAX, {1, 3, -3, -1}};
            convert(&sb_convert_generic, codes, count, rule, plain);
            convert(SB_KERNELS(sb_convert, path), codes, count, rule, vector);
            for (size_t i = 0; i < WAYS * MOST; i++)
                CHECK(plain[i / MOST][i % MOST] == vector[i / MOST][i % MOST]);
            CHECK(plain[0][0] == (count % 2 ? 0 : 1.375F) && plain[2][0] == (count % 2 ? 0 : 3));
        }
    return 0;
}
