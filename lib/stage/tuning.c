#include "stage/tuning.h"

#include "stream/band.h"

#include <math.h>

sb_coverage sb_coverage_of(const sb_header *header, size_t channel) {
    sb_band band = sb_band_of(header, channel);
    sb_ratio half = sb_scale(sb_band_width(header), 1, 2);
    sb_ratio passband = sb_key_ratio(header, "hint.passband");
    if (header->is_complex && passband.num > 0 && sb_compare(passband, half) < 0)
        return (sb_coverage){band.frequency, passband};
    return (sb_coverage){sb_add(band.low_edge, half), half};
}

const size_t *sb_nearest_channels(const sb_header *header, sb_ratios frequencies, sb_pool *pool,
                                  sb_error *err) {
    size_t *nearest = sb_alloc(pool, frequencies.count, sizeof *nearest, err);
    double *middles = sb_alloc(pool, header->channels, sizeof *middles, err);
    if (!nearest || !middles)
        return NULL;
    for (size_t c = 0; c < header->channels; c++)
        middles[c] = sb_to_double(sb_coverage_of(header, c).middle);
    for (size_t n = 0; n < frequencies.count; n++) {
        double wanted = sb_to_double(frequencies.items[n]);
        for (size_t c = 1; c < header->channels; c++)
            if (fabs(middles[c] - wanted) < fabs(middles[nearest[n]] - wanted))
                nearest[n] = c;
    }
    return nearest;
}

static bool start_tuning(sb_tuning *tuning, int twiddle_bits, const sb_stage *stage,
                         sb_error *err) {
    sb_ratio start = sb_sub(tuning->turns, sb_mul(tuning->baseband, stage->in.offset));
    sb_ratio step = sb_scale(sb_div(tuning->baseband, stage->in.rate), -1, 1);
    if (twiddle_bits)
        return sb_phasors_init(&tuning->phasors, start, step, twiddle_bits, stage->pool, err);
    return sb_oscillator_init(&tuning->oscillator, start, step, stage->pool, err);
}

bool sb_start_tunings(sb_tuning *tunings, size_t count, int twiddle_bits, const sb_stage *stage,
                      sb_error *err) {
    for (sb_tuning *tuning = tunings; tuning < tunings + count; tuning++) {
        if (tuning > tunings && sb_equal(tuning->baseband, tuning[-1].baseband) &&
            sb_equal(tuning->turns, tuning[-1].turns)) {
            tuning->oscillator = tuning[-1].oscillator;
            tuning->phasors = tuning[-1].phasors;
        } else if (!start_tuning(tuning, twiddle_bits, stage, err)) {
            return false;
        }
    }
    return true;
}

void sb_route_tunings(const sb_tuning *tunings, size_t count, sb_flag flag, sb_flags *out) {
    size_t low = flag.channel, high = low + flag.channels;
    for (size_t n = 0; n < count; n++) {
        size_t first = n;
        while (n < count && low <= tunings[n].channel && tunings[n].channel < high)
            n++;
        flag.channel = (uint32_t)first;
        flag.channels = (uint32_t)(n - first);
        if (flag.channels)
            sb_flags_add(out, flag);
    }
}

const float *sb_gather(const sb_convolve_kernels *kernels, const float *in, size_t count,
                       size_t width, size_t stride, float *room) {
    if (stride == width)
        return in;
    kernels->copy(room, in, (sb_rows){count, width, stride, width});
    return room;
}
