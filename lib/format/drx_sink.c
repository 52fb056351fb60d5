#include "format/drx_sink.h"

#include "base/bytes.h"
#include "base/number.h"
#include "base/utc.h"
#include "format/axes.h"
#include "format/drx_header.h"
#include "stream/band.h"
#include "stream/values.h"

#include <inttypes.h>
#include <math.h>

static const char disabled_key[] = "drx.disabled";

typedef struct {
    sb_packer format;
    const sb_log *log;
    const sb_outlet *outlet;
    double step;
    sb_drx_header state;
    bool keeps_codes;
    sb_ratio rate; // of the last segment that was placed
    sb_wide shift; // from its index to the count
    uint64_t saturated;
    union {
        double values[2 * SB_DRX_BINS];
        int64_t codes[2 * SB_DRX_BINS];
    };
} drx_writer;

static void pass_on(const sb_stage *stage, const sb_work *work) {
    memcpy(work->out, work->in, work->count * sb_step_bytes(&stage->in));
}

bool sb_add_drx_state(sb_chain *chain, const char *tag, bool enabled, sb_error *err) {
    sb_stage *stage = sb_chain_add(chain, 0, err);
    if (!stage)
        return false;
    stage->compute = pass_on;
    return (!tag || sb_set_key(&stage->out, SB_DRX_TAG_KEY, tag, chain->pool, err)) &&
           sb_set_key(&stage->out, disabled_key, enabled ? NULL : "yes", chain->pool, err);
}

static bool check_spectra(const drx_writer *self, const sb_header *header, sb_error *err) {
    if (header->channels != SB_DRX_BINS || header->is_complex == header->detected)
        return sb_fail(err,
                       "a frame holds 4096 complex voltages or real powers, and this is %s; make "
                       "them with fft --size 4096, and perhaps detect",
                       sb_header_summary(header).text);
    if (header->inputs != self->outlet->destinations)
        return sb_fail(err,
                       "frames do not say which input they carry, and the stream has %zu; use pick "
                       "--input, or give --udp an address for each",
                       header->inputs);
    sb_ratio step = sb_sub(sb_band_of(header, 1).frequency, sb_band_of(header, 0).frequency);
    sb_ratio span =
        sb_sub(sb_band_of(header, 0).frequency, sb_band_of(header, SB_DRX_BINS - 1).frequency);
    if (!sb_equal(step, sb_band_width(header)) || !sb_equal(span, step))
        return sb_fail(err, "a frame holds the bins of a complex upper sideband in natural order; "
                            "use fft --order natural");
    return sb_need_unpaired(header, err);
}

static bool find_state(drx_writer *self, const sb_header *header, sb_error *err) {
    sb_drx_header *state = &self->state;
    sb_ratio width = sb_band_width(header), centre = sb_band_of(header, 0).frequency;
    *state = (sb_drx_header){.enabled = !sb_key_text(header, disabled_key)};
    while (state->mode < SB_DRX_MODES && !sb_equal(width, sb_drx_bin_width(state->mode)))
        state->mode++;
    if (state->mode == SB_DRX_MODES)
        return sb_fail(err,
                       "the band is %s wide, and a frame can state only 98 MHz over 8, 16, 32 and "
                       "so on; start from 98 MS/s, as --preset drx does",
                       sb_hertz(sb_scale(width, SB_DRX_BINS, 1)).text);
    sb_ratio tuning = sb_div(centre, sb_drx_centre(1)), spectra = sb_div(width, header->rate);
    if (!sb_is_whole(tuning))
        return sb_fail(err,
                       "the centre is %s, and a frame can state only multiples of 98M/1024; use "
                       "tune --preset drx",
                       sb_hertz(centre).text);
    if (!sb_is_whole(spectra) || spectra.num > UINT16_MAX)
        return sb_fail(err, "a frame sums up to 65535 spectra, not %s; lower detect --integrate",
                       sb_exact(spectra).text);
    state->tuning = (unsigned)sb_mod(tuning.num, SB_DRX_TUNINGS);
    state->accumulated = header->detected ? (unsigned)spectra.num : 0;
    if (state->tuning != tuning.num)
        sb_note(self->log, "the frames state the centre modulo 98 MHz; drx-unpack needs --freq %s",
                sb_exact(sb_sub(centre, sb_drx_centre(state->tuning))).text);
    const char *tag = sb_key_text(header, SB_DRX_TAG_KEY);
    return !tag || sb_drx_parse_tag(tag, &state->tag, err);
}

static double code_value(const drx_writer *self) {
    return sb_drx_code_value(&self->state, self->step != 0 ? self->step : SB_DRX_USUAL_STEP);
}

static bool begin(sb_packer *format, const sb_header *header, sb_error *err) {
    drx_writer *self = (drx_writer *)format;
    if (!check_spectra(self, header, err) || !find_state(self, header, err))
        return false;
    const sb_drx_header *state = &self->state;
    format->threads = header->inputs;
    self->keeps_codes = self->step == 0 && sb_has_plain_codes(header);
    if (self->keeps_codes && header->scale != code_value(self))
        sb_note(
            self->log, "the codes pass untouched, so drx-unpack needs --step %s",
            sb_shortest(header->detected ? sqrt(header->scale * state->accumulated) : header->scale)
                .text);
    sb_explain(self->log, "DRX state: enable %d, deci %u, freq %u, accum %u, tag %" PRIu64,
               state->enabled, state->mode, state->tuning, state->accumulated, state->tag);
    sb_explain(self->log, "%.6g frames a second, %s for each input", sb_to_double(header->rate),
               sb_with_prefix(8.0 * SB_DRX_FRAME_BYTES * sb_to_double(header->rate), "bit/s").text);
    return true;
}

// The count is the index, until the rate changes. Then it just goes on.
static bool place(sb_packer *format, const sb_header *header, int64_t index, int64_t reached,
                  sb_wide *position, sb_error *err) {
    drx_writer *self = (drx_writer *)format;
    (void)err;
    if (reached < 0)
        *position = (uint32_t)index;
    else
        *position =
            sb_equal(header->rate, self->rate) ? SB_MAX(index + self->shift, reached) : reached;
    self->shift = *position - index;
    self->rate = header->rate;
    sb_ratio start = reached < 0 ? sb_utc_of_step(header, (int64_t)-self->shift) : (sb_ratio){0, 0};
    if (sb_has_value(start) && !sb_equal(start, sb_whole(SB_DEFAULT_EPOCH)))
        sb_note(self->log, "the frames hold no time; drx-unpack needs --start %s",
                sb_utc_text(start).text);
    return true;
}

static void store_code(drx_writer *self, sb_wide code, size_t number, uint8_t *payload) {
    bool is_power = self->state.accumulated;
    sb_wide fitted = is_power ? SB_MAX(SB_MIN(code, (sb_wide)UINT64_MAX), 0)
                              : SB_MAX(SB_MIN(code, INT32_MAX), INT32_MIN);
    self->saturated += fitted != code;
    if (is_power)
        sb_put64(payload + 8 * number, (uint64_t)fitted);
    else
        sb_put32(payload + 4 * number, (uint32_t)fitted);
}

// NaN, which is flagged, becomes 0.
static sb_wide nearest_code(double steps) {
    if (fabs(steps) < 0x1p62)
        return llrint(steps);
    return isnan(steps) ? 0 : (sb_wide)SB_MAX(SB_MIN(steps, 0x1p65), -0x1p65);
}

static bool encode(sb_packer *format, const sb_header *header, const sb_frame_content *content,
                   uint8_t *frame, sb_error *err) {
    drx_writer *self = (drx_writer *)format;
    sb_drx_header fields = self->state;
    uint8_t *payload = frame + SB_DRX_HEADER_BYTES;
    size_t numbers = sb_step_numbers(header) / header->inputs;
    (void)err;
    fields.valid = fields.enabled && !content->invalid;
    fields.count = (uint32_t)content->number;
    fields.gold_code = (uint32_t)content->mark_code;
    sb_drx_store(&fields, frame);
    if (!fields.enabled) {
        memset(payload, 0, 8 * SB_DRX_BINS);
    } else if (self->keeps_codes) {
        sb_load_codes(header, content->samples, numbers, self->codes);
        for (size_t i = 0; i < numbers; i++)
            store_code(self, self->codes[i], i, payload);
    } else {
        double gain = 1 / code_value(self);
        sb_to_doubles(header, content->samples, numbers, self->values);
        for (size_t i = 0; i < numbers; i++)
            store_code(self, nearest_code(self->values[i] * gain), i, payload);
    }
    return true;
}

static void finish(const sb_packer *format) {
    const drx_writer *self = (const drx_writer *)format;
    if (self->saturated)
        sb_note(self->log, "%" PRIu64 " numbers saturated; give a larger --step", self->saturated);
}

sb_sink *sb_drx_sink_open(sb_pool *pool, sb_outlet *outlet, double step, const sb_log *log,
                          sb_error *err) {
    drx_writer *self = sb_alloc(pool, 1, sizeof *self, err);
    if (!self)
        return NULL;
    self->format = (sb_packer){.frame_bytes = SB_DRX_FRAME_BYTES,
                               .steps = 1,
                               .begin = begin,
                               .place = place,
                               .encode = encode,
                               .finish = finish};
    self->log = log;
    self->outlet = outlet;
    self->step = step;
    return sb_packer_open(pool, &self->format, outlet, log, err);
}
