#include "stage/waveform.h"

#include "stream/band.h"

#include <math.h>
#include <string.h>

enum { LONGEST_TABLE = 1 << 20, MOST_TONES = 1 << 30 };
// Up to this, rounding a chirp's coefficients to 128 bits costs under 2^-28 turn.
static const int64_t most_ticks = INT64_C(1) << 50;

static double radians(sb_phase phase) {
    return 2 * M_PI * sb_phase_turns(phase);
}

static void fill_comb(const sb_comb *comb, int64_t first, size_t count, float *out) {
    const sb_phase quarter = (sb_phase)1 << 126;
    for (size_t n = 0; n < count; n++) {
        sb_phase half = comb->start + comb->step * (sb_phase)(first + (sb_wide)n);
        if ((half + quarter) >> 127) // a whole turn of `a` changes nothing, and keeps sin precise
            half += 2 * quarter;
        double below = sin(radians(half)), turned = radians(half * (sb_phase)comb->twice_center);
        double size = fabs(below) * (double)comb->tones < 1e-4
                          ? (double)comb->tones
                          : sin(radians(half * (sb_phase)comb->tones)) / below;
        out[2 * n] = (float)(size * cos(turned));
        out[2 * n + 1] = (float)(size * sin(turned));
    }
}

static void fill_chirp(const sb_waveform *waveform, int64_t first, size_t count, float *out) {
    const sb_chirp *chirp = &waveform->chirp;
    uint32_t angles[SB_WAVEFORM_STEPS];
    sb_phase sample = (sb_phase)chirp->sample, bend = 2 * chirp->square * sample * sample;
    for (size_t n = 0; n < count;) {
        sb_wide ticks = chirp->start + (first + (sb_wide)n) * chirp->sample;
        sb_wide sweeps = sb_floor_div(ticks, chirp->sweep);
        int64_t tick = (int64_t)(ticks - sweeps * chirp->sweep);
        sb_phase q = (sb_phase)tick;
        sb_phase phase =
            chirp->per_sweep * (sb_phase)sweeps + (chirp->linear + chirp->square * q) * q;
        sb_phase step = (chirp->linear + chirp->square * (2 * q + sample)) * sample;
        for (; n < count && tick < chirp->sweep; n++, tick += chirp->sample) {
            angles[n] = (uint32_t)(phase >> 96);
            phase += step;
            step += bend;
        }
    }
    waveform->kernels->phasors(angles, count, out);
}

static void fill_impulses(const sb_signal *signal, int64_t first, size_t count, float *out) {
    memset(out, 0, 2 * count * sizeof *out);
    sb_wide at = (sb_wide)signal->index - first;
    if (at < 0 && signal->period)
        at = sb_mod(at, signal->period);
    for (; 0 <= at && at < (sb_wide)count; at += signal->period ? signal->period : (sb_wide)count)
        out[2 * at] = 1;
}

const float *sb_waveform_at(const sb_waveform *waveform, int64_t first, size_t count, float *room) {
    if (waveform->table)
        return waveform->table + 2 * sb_mod(first, waveform->period);
    if (waveform->signal.kind == SB_SIGNAL_TONE)
        sb_oscillator_fill(&waveform->tone, first, count, room);
    else if (waveform->signal.kind == SB_SIGNAL_COMB)
        fill_comb(&waveform->comb, first, count, room);
    else if (waveform->signal.kind == SB_SIGNAL_CHIRP)
        fill_chirp(waveform, first, count, room);
    else
        fill_impulses(&waveform->signal, first, count, room);
    return room;
}

static bool make_table(sb_waveform *waveform, const sb_comb *comb, int64_t period, sb_pool *pool,
                       sb_error *err) {
    size_t count = (size_t)period + SB_WAVEFORM_STEPS;
    float *table = sb_alloc(pool, count, 2 * sizeof *table, err);
    if (!table)
        return false;
    fill_comb(comb, 0, count, table);
    waveform->table = table;
    waveform->period = period;
    return true;
}

static bool init_tone(sb_waveform *waveform, const sb_stage *stage, sb_error *err) {
    const sb_signal *signal = &waveform->signal;
    const sb_header *header = &stage->out;
    double cycles = fabs(sb_to_double(sb_div(signal->frequency, header->rate)));
    if (cycles > (header->is_complex ? 1 : 0.5))
        sb_note(stage->log, "the tone at %s is outside the band of --rate %s, so it is aliased",
                sb_hertz(signal->frequency).text, sb_hertz(header->rate).text);
    sb_explain(stage->log, "tone at %s, amplitude %g, phase %g degrees",
               sb_hertz(signal->frequency).text, signal->amplitude,
               360 * sb_to_double(signal->turns));
    sb_ratio start = sb_wrap(sb_mul(signal->frequency, header->offset), sb_whole(1));
    return sb_oscillator_init(&waveform->tone, sb_add(start, signal->turns),
                              sb_div(signal->frequency, header->rate), stage->pool, err);
}

// Where the band of complex data starts, as a baseband frequency.
static sb_ratio baseband_edge(const sb_header *header) {
    sb_band band = sb_band_of(header, 0);
    sb_ratio edge = sb_baseband_frequency(band, band.low_edge);
    return band.sideband == SB_UPPER ? edge : sb_sub(edge, header->rate);
}

static bool init_comb(sb_waveform *waveform, const sb_stage *stage, sb_error *err) {
    sb_signal *signal = &waveform->signal;
    const sb_header *header = &stage->out;
    sb_ratio spacing = signal->frequency, width = sb_band_width(header);
    sb_ratio edge = header->is_complex ? baseband_edge(header) : sb_whole(0);
    sb_ratio low = sb_div(edge, spacing), high = sb_div(sb_add(edge, width), spacing);
    sb_ratio step = sb_div(spacing, header->rate), half_step = sb_scale(step, 1, 2);
    sb_ratio half_start = sb_scale(sb_mul(spacing, header->offset), 1, 2);
    if (!sb_has_value(low) || !sb_has_value(high) || !sb_has_value(half_step) ||
        !sb_has_value(half_start) || sb_ceil(low) < -MOST_TONES || sb_ceil(high) > MOST_TONES)
        return sb_refuse(err, "a comb's spacing of %s is too fine; use a wider or rounder one",
                         sb_hertz(spacing).text);
    int64_t first = header->is_complex ? (int64_t)sb_ceil(low) : 1, end = (int64_t)sb_ceil(high);
    if (end <= first)
        return sb_refuse(err, "a comb with spacing %s has no tone in a band of %s; use a finer one",
                         sb_hertz(spacing).text, sb_hertz(width).text);
    sb_comb *comb = &waveform->comb;
    *comb =
        (sb_comb){sb_phase_of(half_start), sb_phase_of(half_step), end - first, first + end - 1};
    if (isnan(signal->amplitude))
        signal->amplitude = 1 / (double)comb->tones;
    sb_explain(stage->log, "comb of %lld tones, %s apart, each of amplitude %g",
               (long long)comb->tones, sb_hertz(spacing).text, signal->amplitude);
    return step.den > LONGEST_TABLE ||
           make_table(waveform, comb, (int64_t)step.den, stage->pool, err);
}

static bool init_chirp(sb_waveform *waveform, const sb_stage *stage, sb_error *err) {
    const sb_signal *signal = &waveform->signal;
    sb_ratio rate = stage->out.rate, from = signal->frequency, to = signal->last_frequency;
    sb_ratio steps = sb_mul(signal->duration, rate), offset = sb_mul(stage->out.offset, rate);
    sb_ratio sample = sb_scale(sb_whole(steps.den), offset.den, sb_gcd(steps.den, offset.den));
    sb_ratio sweep = sb_mul(steps, sample), start = sb_mul(offset, sample);
    sb_ratio tick_rate = sb_mul(rate, sample), linear = sb_div(from, tick_rate);
    sb_ratio square = sb_div(sb_div(sb_sub(to, from), tick_rate), sb_scale(sweep, 2, 1));
    sb_ratio per_sweep = sb_scale(sb_mul(sb_add(from, to), signal->duration), 1, 2);
    if (!sb_has_value(start) || !sb_has_value(linear) || !sb_has_value(square) ||
        !sb_has_value(per_sweep) || sample.num > most_ticks || sweep.num > most_ticks)
        return sb_refuse(err,
                         "a chirp of %s cannot be exact at this rate; use a shorter or "
                         "rounder time",
                         sb_seconds(signal->duration).text);
    if (sweep.num < sample.num)
        return sb_refuse(err, "a chirp of %s is under one sample; use a longer time, or set --rate",
                         sb_seconds(signal->duration).text);
    waveform->chirp = (sb_chirp){start.num,           (int64_t)sample.num,
                                 (int64_t)sweep.num,  sb_phase_of(per_sweep),
                                 sb_phase_of(linear), sb_phase_of(square)};
    sb_explain(stage->log, "chirp from %s to %s every %s, amplitude %g", sb_hertz(from).text,
               sb_hertz(to).text, sb_seconds(signal->duration).text, signal->amplitude);
    return true;
}

bool sb_waveform_init(sb_waveform *waveform, const sb_stage *stage, sb_error *err) {
    const sb_signal *signal = &waveform->signal;
    if (signal->kind == SB_SIGNAL_TONE)
        return init_tone(waveform, stage, err);
    if (signal->kind == SB_SIGNAL_COMB)
        return init_comb(waveform, stage, err);
    if (signal->kind == SB_SIGNAL_CHIRP)
        return init_chirp(waveform, stage, err);
    if (signal->kind == SB_SIGNAL_DC) {
        sb_explain(stage->log, "constant %g", signal->amplitude);
        return make_table(waveform, &(sb_comb){.tones = 1}, 1, stage->pool, err);
    }
    sb_explain(
        stage->log, "impulse of %g at index %lld%s", signal->amplitude, (long long)signal->index,
        signal->period ? sb_format(", then every %lld", (long long)signal->period).text : "");
    return true;
}
