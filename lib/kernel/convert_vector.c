#include "kernel/convert.h"

#include "kernel/vector.h"

INLINE floats unless_blank(floats values, ints codes, sb_code_rule rule) {
    return (floats)((ints)values & (codes != rule.blank));
}

INLINE floats linear(ints codes, sb_code_rule rule) {
    return unless_blank((to_floats(codes) + rule.bias) * rule.scale, codes, rule);
}

static void from_int8(const int8_t *codes, size_t count, sb_code_rule rule, float *values) {
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        store(values + i, linear(load_int8(codes + i), rule));
    sb_convert_generic.from_int8(codes + i, count - i, rule, values + i);
}

static void from_int16(const int16_t *codes, size_t count, sb_code_rule rule, float *values) {
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        store(values + i, linear(load_int16(codes + i), rule));
    sb_convert_generic.from_int16(codes + i, count - i, rule, values + i);
}

static void from_levels(const int8_t *codes, size_t count, sb_code_rule rule, float *values) {
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        ints code = load_int8(codes + i), odd = (code & 1) != 0;
        floats low = choose(odd, splat(rule.levels[1]), splat(rule.levels[0]));
        floats high = choose(odd, splat(rule.levels[3]), splat(rule.levels[2]));
        store(values + i, unless_blank(choose((code & 2) != 0, high, low), code, rule));
    }
    sb_convert_generic.from_levels(codes + i, count - i, rule, values + i);
}

static void combine(const float *x, float a, const float *y, float b, size_t count, float *values) {
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        store(values + i, a * load(x + i) + b * load(y + i));
    sb_convert_generic.combine(x + i, a, y + i, b, count - i, values + i);
}

const sb_convert_kernels SB_THIS_PATH(sb_convert) = {from_int8, from_int16, from_levels, combine};
