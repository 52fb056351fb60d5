#include "format/dada.h"

#include "base/utc.h"
#include "format/array_sink.h"
#include "format/axes.h"
#include "format/target.h"
#include "stream/band.h"
#include "stream/values.h"

#include <string.h>

typedef struct {
    sb_array_sink array;
    sb_grid grid;
} dada_sink;

// The file has no scale, so an integer stream keeps its codes, and other values stand as they are.
static bool choose_encoding(sb_array_sink *array, sb_error *err) {
    static const sb_storage storage = {{8, 16}};
    const sb_header *header = &array->header;
    sb_encoder *encoder = &array->encoder;
    sb_export export = *array->export;
    export.codes |= sb_has_plain_codes(header) && header->bits <= (export.bits ? export.bits : 16);
    if (!sb_encoder_choose(encoder, &storage, &export, header, err))
        return false;
    encoder->encoding.step = 1;
    if (encoder->encoding.width != 8 && !export.bits)
        sb_note(export.log,
                "writing %s, but most DADA readers take only 8 bits; requant --bits 8 --auto "
                "gives those",
                sb_encoding_text(&encoder->encoding).text);
    return true;
}

static bool prepare(sb_array_sink *array, sb_error *err) {
    const sb_header *header = &array->header;
    sb_sideband sideband = sb_band_of(header, 0).sideband;
    for (size_t i = 0; !header->detected && i < header->band_runs; i++)
        if (header->bands[i].first.sideband != sideband)
            return sb_fail(err, "DADA cannot mix sidebands; choose one with pick --channel");
    for (size_t i = 1; i < header->band_runs; i++)
        if (!sb_equal(sb_band_offset(header, header->bands[i].channel), sb_band_offset(header, 0)))
            return sb_fail(err, "DADA needs each channel's band to lie alike about its frequency; "
                                "choose some with pick --channel");
    return choose_encoding(array, err) &&
           sb_find_grid(header, sideband, &((dada_sink *)array)->grid, &array->channel_order,
                        array->export->pool, err);
}

// With 15 decimals, which is more than a double holds.
static sb_text mjd_text(sb_ratio time) {
    const int64_t parts = 1000000000000000;
    sb_wide ticks = sb_floor(sb_scale(sb_round_ratio(sb_to_mjd(time), parts), parts, 1));
    return sb_format("%lld.%015lld", (long long)sb_floor_div(ticks, parts),
                     (long long)sb_mod(ticks, parts));
}

static bool print_time(const sb_array_sink *array, sb_buffer *head, sb_error *err) {
    const int64_t picoseconds = 1000000000000;
    sb_ratio time = sb_round_ratio(sb_utc_of_step(&array->header, array->first), picoseconds);
    if (!sb_check_start(time, err))
        return false;
    sb_ratio second = sb_whole(sb_floor(time));
    sb_text date = sb_utc_text(second);
    sb_ratio period = sb_div(sb_whole(SB_MEGA), array->header.rate);
    return sb_buffer_printf(head, err,
                            "UTC_START    %.10s-%.8s\nPICOSECONDS  %s\nMJD_START    %s\n"
                            "OBS_OFFSET   0\nOBS_OVERLAP  0\nTSAMP        %s\n",
                            date.text, date.text + 11,
                            sb_exact(sb_scale(sb_sub(time, second), picoseconds, 1)).text,
                            mjd_text(time).text, sb_shortest(sb_to_double(period)).text);
}

static const char *state_of(const sb_header *header) {
    if (!header->detected)
        return header->is_complex ? "Analytic" : "Nyquist";
    if (header->inputs == 4 && !header->is_complex) {
        const char *names = sb_key_text(header, "input_names");
        return names && !strcmp(names, "I,Q,U,V") ? "Stokes" : "Coherence";
    }
    return header->inputs == 2 ? "PPQQ" : "Intensity";
}

static bool print_samples(const dada_sink *self, sb_buffer *head, sb_error *err) {
    const sb_header *header = &self->array.header;
    sb_ratio centre = sb_scale(sb_grid_centre(self->grid, header->channels), 1, SB_MEGA);
    sb_ratio width = sb_scale(self->grid.spacing, (sb_wide)header->channels, SB_MEGA);
    return sb_buffer_printf(head, err,
                            "FREQ         %s\nBW           %s\nNBIT         %d\nNDIM         %d\n"
                            "NPOL         %zu\nNCHAN        %zu\nSTATE        %s\n",
                            sb_shortest(sb_to_double(centre)).text,
                            sb_shortest(sb_to_double(width)).text,
                            self->array.encoder.encoding.width, 1 + header->is_complex,
                            header->inputs, header->channels, state_of(header));
}

static bool print_band_offset(const sb_header *header, sb_buffer *head, sb_error *err) {
    sb_ratio offset = sb_scale(sb_band_offset(header, 0), 1, SB_MEGA);
    return !offset.num || sb_buffer_printf(head, err, SB_DADA_BAND_OFFSET " %s\n",
                                           sb_shortest(sb_to_double(offset)).text);
}

static bool print_target(const sb_header *header, sb_buffer *head, sb_error *err) {
    sb_target target = sb_target_of(header);
    return sb_buffer_printf(head, err,
                            "SOURCE       %s\nRA           %s\nDEC          %s\nTELESCOPE    %s\n"
                            "INSTRUMENT   subband\nRECEIVER     unset\n",
                            sb_plain_text(target.name, " #", "unset").text,
                            sb_plain_text(target.ra, " #", "unset").text,
                            sb_plain_text(target.dec, " #", "unset").text,
                            sb_plain_text(target.telescope, " #", "unset").text);
}

static bool make_head(sb_array_sink *array, sb_buffer *head, sb_error *err) {
    // Readers take a file that is shorter than it says, so a pipe claims some 2^50 bytes.
    int64_t step = (int64_t)sb_step_numbers(&array->header) * array->encoder.encoding.width / 8;
    int64_t size = array->has_ended ? array->bytes : (INT64_C(1) << 50) / (4 * step) * 4 * step;
    if (!sb_buffer_reserve(head, SB_DADA_HEAD_BYTES, 1, err))
        return false;
    memset(head->data, 0, SB_DADA_HEAD_BYTES);
    bool ok = sb_buffer_printf(head, err,
                               "HEADER       DADA\nHDR_VERSION  1.0\nHDR_SIZE     %d\n"
                               "DADA_VERSION 1.0\nFILE_SIZE    %lld\nFILE_NUMBER  0\n",
                               SB_DADA_HEAD_BYTES, (long long)size) &&
              print_time(array, head, err) && print_samples((dada_sink *)array, head, err) &&
              print_band_offset(&array->header, head, err) &&
              print_target(&array->header, head, err) &&
              sb_buffer_printf(head, err, "# end of header\n");
    head->size = SB_DADA_HEAD_BYTES;
    return ok;
}

static sb_sink *open_sink(const sb_export *export, sb_error *err) {
    static const sb_array_format format = {sizeof(dada_sink), prepare, make_head};
    return sb_array_sink_open(&format, export, err);
}

const sb_file_format sb_dada_format = {
    .name = "dada",
    .endings = ".dada",
    .recognize = sb_looks_like_dada,
    .open_source = sb_dada_source_open,
    .open_sink = open_sink,
    .export_takes = SB_TAKES_BITS | SB_TAKES_CODES,
};
