#include "stage/probe.h"

#include "stage/level.h"
#include "stage/quantizer.h"
#include "stream/values.h"

#include <math.h>

static bool write_twice(sb_stage *stage, const sb_block *block, sb_sink *next, sb_error *err) {
    sb_sink *sink = *(sb_sink **)stage->state;
    if (sink->write(sink, block, err))
        return next->write(next, block, err);
    if (err->fault == SB_READER_GONE) // which must not end the main output as if it were whole
        err->fault = SB_BAD_DATA;
    return false;
}

bool sb_add_tee(sb_chain *chain, sb_sink *sink, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, sizeof(sb_sink *), err);
    if (!stage)
        return false;
    *(sb_sink **)stage->state = sink;
    stage->accept = write_twice;
    stage->past = SB_PAST_ALL; // parts would all write the one file
    return sink->begin(sink, &stage->in, err);
}

typedef struct {
    int bits;
    const double *rms;
    double spacing; // of the levels, in codes for a value of RMS 1
} cutter;

static int64_t cut_code(const sb_stage *stage, int64_t code, double rms, uint64_t *overflows) {
    const cutter *self = stage->state;
    double spacing = fmax(rint(rms * self->spacing), 1);
    sb_wide level = sb_fit(llrint((double)code / spacing), self->bits, SB_FIT_SATURATE, overflows);
    return (int64_t)sb_fit(level * (int64_t)spacing, stage->out.bits, SB_FIT_SATURATE, overflows);
}

static void cut(const sb_stage *stage, const sb_work *work) {
    const cutter *self = stage->state;
    size_t numbers = sb_step_numbers(&stage->in), total = work->count * numbers;
    int64_t *codes = work->scratch;
    sb_load_codes(&stage->in, work->in, total, codes);
    for (size_t n = 0; n < total; n++) {
        double rms = self->rms[n % numbers];
        uint64_t before = *work->overflows;
        if (rms > 0)
            codes[n] = cut_code(stage, codes[n], rms, work->overflows);
        if (*work->overflows != before)
            sb_flags_add(work->raised,
                         sb_flag_number(&stage->out, work->first, n, SB_FLAG_SATURATED));
    }
    sb_store_codes(&stage->out, codes, total, work->out);
}

bool sb_add_cut(sb_chain *chain, int bits, sb_error *err) {
    static const char *const points[] = {"the cut", NULL};
    // In 256ths, so that it does not depend on the last bits of libm.
    double loading =
        rint(256 * sb_best_gaussian_rms(&(sb_code_options){{bits}, SB_CODES_TWOS})) / 256;
    const double *rms = sb_add_gauge(chain, loading, err);
    sb_stage *stage = rms ? sb_chain_add(chain, sizeof(cutter), err) : NULL;
    if (!stage)
        return false;
    *(cutter *)stage->state = (cutter){bits, rms, ldexp(1 / loading, 1 - bits) / stage->in.scale};
    stage->compute = cut;
    stage->scratch_bytes = stage->tile * sb_step_numbers(&stage->in) * sizeof(int64_t);
    stage->overflow_names = points;
    return true;
}
