#include "stream/stage.h"

#include "stream/band.h"
#include "stream/values.h"

// Small enough that the tiles of a whole chain stay in the second-level cache.
enum { TILE_OUT_BYTES = 1 << 16, TILE_IN_BYTES = 1 << 17 };

const sb_header *sb_chain_header(const sb_chain *chain) {
    return chain->last ? &chain->last->out : &chain->source;
}

sb_stage *sb_chain_add(sb_chain *chain, size_t state_bytes, sb_error *err) {
    const sb_header *header = sb_chain_header(chain);
    sb_stage *stage = sb_alloc(chain->pool, 1, sizeof *stage, err);
    void *state = stage ? sb_alloc(chain->pool, 1, state_bytes, err) : NULL;
    if (!state || !sb_header_check(header, err))
        return NULL;
    *stage = (sb_stage){
        .in = *header, .out = *header, .state = state, .pool = chain->pool, .log = chain->log};
    *(chain->last ? &chain->last->next : &chain->first) = stage;
    chain->last = stage;
    return sb_stage_set_geometry(stage, SB_POINTWISE, err) ? stage : NULL;
}

static size_t usual_tile(const sb_stage *stage) {
    // A record may have no bytes, and what is made from it is likely to be floats.
    double in = (double)sb_step_bytes(&stage->in) * (double)stage->geometry.down /
                (double)stage->geometry.up;
    double out = (double)SB_MAX(sb_step_bytes(&stage->out), sizeof(float));
    size_t tile = TILE_OUT_BYTES;
    while (tile > 1 && ((double)tile * out > TILE_OUT_BYTES || (double)tile * in > TILE_IN_BYTES))
        tile /= 2;
    return tile;
}

bool sb_stage_set_geometry(sb_stage *stage, sb_geometry geometry, sb_error *err) {
    sb_ratio centre =
        sb_fraction(2 * (sb_wide)geometry.phase - (geometry.length - 1), 2 * (sb_wide)geometry.up);
    stage->geometry = geometry;
    stage->out.rate = sb_scale(stage->in.rate, geometry.up, geometry.down);
    stage->out.offset = sb_time_at(&stage->in, centre);
    stage->tile = usual_tile(stage);
    if (geometry.up == geometry.down && geometry.length == 1)
        return true;
    // Without `spectrum`, the table of bands has to be in the channels' own order.
    if (stage->out.spectrum.size && stage->out.spectrum.order == SB_BITREV) {
        sb_band_list bands = {0};
        for (size_t c = 0; c < stage->in.channels; c++)
            sb_bands_add(&bands, sb_band_of(&stage->in, c));
        size_t channels = stage->out.channels;
        if (!sb_bands_finish(&bands, &stage->out, stage->pool, err))
            return false;
        stage->out.channels = channels;
    }
    stage->out.spectrum = (sb_spectrum){0};
    return sb_drop_hints(&stage->out, stage->pool, err);
}

bool sb_stage_centre_bands(sb_stage *stage, sb_error *err) {
    if (stage->in.detected || sb_equal(stage->in.rate, stage->out.rate))
        return true;
    sb_band_list list = {0};
    for (size_t c = 0; c < stage->in.channels; c++) {
        sb_band band = sb_band_of(&stage->in, c);
        sb_bands_add(&list, sb_usual_band(&stage->out, band.frequency, band.sideband));
    }
    return sb_bands_finish(&list, &stage->out, stage->pool, err);
}

size_t sb_stage_window_steps(const sb_stage *stage) {
    const sb_geometry *g = &stage->geometry;
    sb_wide steps = ((sb_wide)(stage->tile - 1) * g->down + g->length - 1) / g->up + 1;
    return (size_t)SB_MIN(steps, (sb_wide)1 << 40); // past any limit, and safe to multiply
}

static void convert_to_floats(const sb_stage *stage, const sb_work *work) {
    sb_to_floats(&stage->in, work->in, work->count * sb_step_numbers(&stage->in), work->out);
}

bool sb_chain_need_floats(sb_chain *chain, sb_error *err) {
    if (!sb_chain_header(chain)->bits)
        return true;
    sb_stage *stage = sb_chain_add(chain, 0, err);
    if (!stage)
        return false;
    sb_header_set_float(&stage->out);
    stage->compute = convert_to_floats;
    return sb_stage_set_geometry(stage, SB_POINTWISE, err);
}

bool sb_need_unpaired(const sb_header *header, sb_error *err) {
    return !header->spectrum.paired ||
           sb_fail(err, "the input is a paired spectrum from `fft --pair`; put `separate` first");
}

bool sb_need_voltages(const sb_header *header, sb_error *err) {
    if (header->detected)
        return sb_fail(err, "the input is detected power, and this needs voltages; put it before "
                            "`detect`");
    return sb_need_unpaired(header, err);
}
