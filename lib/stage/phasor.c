#include "stage/phasor.h"

#include "design/portable.h"

#include <math.h>
#include <string.h>

enum { LONGEST_TABLE = 4096 };

void sb_integer_phasor(sb_phase phase, int bits, int32_t phasor[2]) {
    double turns = sb_phase_turns(phase), one = (double)(1 << (bits - 2));
    phasor[0] = (int32_t)lrint(one * sb_cos_turns(turns));
    phasor[1] = (int32_t)lrint(one * sb_sin_turns(turns));
}

bool sb_phasors_init(sb_phasors *phasors, sb_ratio start, sb_ratio step, int bits, sb_pool *pool,
                     sb_error *err) {
    if (!sb_has_value(start) || !sb_has_value(step))
        return sb_refuse(err, "the oscillator's phase is too fine a fraction to hold exactly; "
                              "give the frequency with fewer digits");
    *phasors = (sb_phasors){sb_phase_of(start), sb_phase_of(step), bits};
    if (step.den > LONGEST_TABLE)
        return true;
    int32_t *table = sb_alloc(pool, (size_t)step.den, 2 * sizeof *table, err);
    if (!table)
        return false;
    sb_phasors_fill(phasors, 0, (size_t)step.den, table);
    phasors->period = (size_t)step.den;
    phasors->table = table;
    return true;
}

void sb_phasors_fill(const sb_phasors *phasors, int64_t first, size_t count, int32_t *out) {
    if (!phasors->period) {
        sb_phase phase = phasors->start + phasors->step * (sb_phase)first;
        for (size_t i = 0; i < count; i++, phase += phasors->step)
            sb_integer_phasor(phase, phasors->bits, out + 2 * i);
        return;
    }
    size_t at = (size_t)sb_mod(first, (int64_t)phasors->period);
    for (size_t i = 0; i < count; i++, at = at + 1 == phasors->period ? 0 : at + 1)
        memcpy(out + 2 * i, phasors->table + 2 * at, 2 * sizeof *out);
}
