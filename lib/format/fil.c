#include "format/fil.h"

#include "base/limits.h"
#include "base/utc.h"
#include "format/array_sink.h"
#include "format/array_source.h"
#include "format/axes.h"
#include "format/fil_header.h"
#include "stream/band.h"

#include <math.h>

static sb_ratio from_megahertz(double value) {
    return sb_scale(sb_simplest(value), SB_MEGA, 1);
}

static bool list_bands(sb_header *header, const sb_buffer *fchannel, sb_pool *pool, sb_error *err) {
    const double *centres = fchannel->data;
    if (fchannel->size != header->channels * sizeof *centres)
        return sb_fail(err, "the header lists %zu frequencies for %zu channels; check the file",
                       fchannel->size / sizeof *centres, header->channels);
    // The file gives no width, so it is the least distance between neighbours.
    for (size_t c = 1; c < header->channels; c++) {
        sb_ratio distance = sb_sub(from_megahertz(fmax(centres[c], centres[c - 1])),
                                   from_megahertz(fmin(centres[c], centres[c - 1])));
        if (c == 1 || sb_compare(distance, header->width) < 0)
            header->width = distance;
    }
    sb_band_list list = {0};
    for (size_t c = 0; c < header->channels; c++)
        sb_bands_add(&list, sb_usual_band(header, from_megahertz(centres[c]), SB_UPPER));
    return sb_bands_finish(&list, header, pool, err);
}

static bool set_bands(sb_header *header, const sb_fil_header *fil, sb_pool *pool, sb_error *err) {
    header->width = sb_band_width(header);
    if (fil->fchannel.size)
        return list_bands(header, &fil->fchannel, pool, err);
    if (fil->foff == 0)
        return sb_set_usual_bands(header, from_megahertz(fil->fch1), pool, err);
    return sb_set_grid(header, (sb_grid){from_megahertz(fil->fch1), from_megahertz(fil->foff)},
                       pool, err);
}

// A double resolves an MJD to 0.6 us, so finer digits are only its rounding.
static sb_ratio start_of(const sb_fil_header *fil) {
    double day = floor(fil->tstart), microseconds = round(86400e6 * (fil->tstart - day));
    return sb_add(sb_from_mjd(sb_from_double(day)),
                  sb_scale(sb_from_double(microseconds), 1, SB_MEGA));
}

static bool make_header(sb_array_source *array, const sb_fil_header *fil, sb_error *err) {
    if (fil->data_type > 2)
        return sb_fail(err, "data_type %d is neither a filterbank nor a time series; convert it",
                       fil->data_type);
    if (fil->nbits < 1 || fil->nbits > 32 || !sb_is_power_of_two((uint64_t)fil->nbits))
        return sb_fail(err, "nbits is %d, not 1, 2, 4, 8, 16 or 32; check the file", fil->nbits);
    if (fil->nifs < 1 || fil->nchans < 1 || fil->nchans > SB_MAX_CHANNELS)
        return sb_fail(err, "a file cannot have %d IFs of %d channels; check its header", fil->nifs,
                       fil->nchans);
    array->encoding = fil->nbits == 32
                          ? SB_FLOAT32
                          : sb_whole_numbers(fil->is_signed ? SB_SIGNED : SB_UNSIGNED, fil->nbits);
    sb_header *header = &array->source.header;
    size_t channels = fil->data_type == 2 ? 1 : (size_t)fil->nchans;
    *header = sb_header_make((size_t)fil->nifs, channels, false, sb_whole(1));
    header->detected = true;
    const sb_import *import = array->import;
    sb_ratio start = sb_has_value(import->labels.start) ? import->labels.start : start_of(fil);
    sb_header_set_start(header, start);
    return sb_check_start(start, err) &&
           sb_choose_rate(header, sb_div(sb_whole(1), sb_simplest(fil->tsamp)), import->labels.rate,
                          "tsamp", err) &&
           set_bands(header, fil, import->pool, err) &&
           sb_fil_get_target(fil, header, import->pool, err);
}

static sb_source *open_source(const sb_import *import, sb_error *err) {
    sb_array_source *array = sb_array_source_new(import, sizeof *array, err);
    sb_fil_header fil = {
        .nchans = 1, .nifs = 1, .tstart = sb_to_double(sb_to_mjd(sb_whole(SB_DEFAULT_EPOCH)))};
    bool ok =
        array && sb_fil_header_read(&fil, import->input, err) && make_header(array, &fil, err);
    sb_buffer_free(&fil.fchannel);
    return ok ? sb_array_start(array, err) : NULL;
}

typedef struct {
    sb_array_sink array;
    sb_grid grid;
} fil_sink;

static bool prepare(sb_array_sink *array, sb_error *err) {
    static const sb_storage storage = {{8, 16}};
    const sb_header *header = &array->header;
    if (!header->detected)
        return sb_fail(err, "a .fil file holds powers, and these are voltages; run detect first, "
                            "or sb-import --detected if they are powers");
    if (header->is_complex)
        return sb_fail(err, "a .fil file cannot hold complex products; use detect --stokes");
    sb_export export = *array->export;
    export.bits = export.bits == 32 ? 0 : export.bits; // 32 bits are floats
    sb_encoding *encoding = &array->encoder.encoding;
    if (!sb_encoder_choose(&array->encoder, &storage, &export, header, err))
        return false;
    if (encoding->kind != SB_FLOATING)
        *encoding = sb_whole_numbers(SB_UNSIGNED, encoding->width);
    if (export.codes)
        encoding->bits = header->bits;
    // PRESTO and others take the first channel for the top of the band.
    return sb_find_grid(header, SB_LOWER, &((fil_sink *)array)->grid, &array->channel_order,
                        export.pool, err);
}

static bool make_head(sb_array_sink *array, sb_buffer *head, sb_error *err) {
    const sb_header *header = &array->header;
    sb_grid grid = ((fil_sink *)array)->grid;
    sb_ratio start = sb_utc_of_step(header, array->first);
    sb_fil_header fil = {
        .data_type = 1,
        .nchans = (int32_t)header->channels,
        .nifs = (int32_t)header->inputs,
        .nbits = array->encoder.encoding.width,
        .tstart = sb_to_double(sb_to_mjd(start)),
        .tsamp = sb_to_double(sb_div(sb_whole(1), header->rate)),
        .fch1 = sb_to_double(sb_scale(grid.first, 1, SB_MEGA)),
        .foff = sb_to_double(sb_scale(grid.spacing, 1, SB_MEGA)),
    };
    sb_fil_set_target(&fil, sb_target_of(header));
    return sb_check_start(start, err) && sb_fil_header_print(&fil, head, err);
}

static sb_sink *open_sink(const sb_export *export, sb_error *err) {
    static const sb_array_format format = {sizeof(fil_sink), prepare, make_head};
    return sb_array_sink_open(&format, export, err);
}

const sb_file_format sb_fil_format = {
    .name = "fil",
    .endings = ".fil .tim",
    .recognize = sb_looks_like_fil,
    .open_source = open_source,
    .open_sink = open_sink,
    .export_takes = SB_TAKES_BITS | SB_TAKES_CODES,
};
