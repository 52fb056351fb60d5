// Every format, and how one is found. Only what needs them all links this, and their libraries.
#include "format/format.h"

#include "format/audio.h"
#include "format/bfu.h"
#include "format/dada.h"
#include "format/fil.h"
#include "format/guppi.h"
#include "format/npy.h"
#include "format/raw.h"
#include "format/sigmf.h"
#include "format/text_formats.h"
#include "format/vdif_source.h"
#include "format/wav.h"
#include "stream/reader.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static sb_source *open_stream(const sb_import *import, sb_error *err) {
    return sb_reader_open(import->pool, import->input, import->recover, import->log, err);
}

static const sb_file_format stream_format = {
    .name = "sbs",
    .endings = ".sbs",
    .recognize = sb_looks_like_stream,
    .open_source = open_stream,
    .import_takes = SB_TAKES_RECOVER,
};

// Content is tried in this order, so formats without a magic number come last.
const sb_file_format *const sb_file_formats[] = {
    &stream_format,   &sb_npy_format,  &sb_wav_format,   &sb_flac_format,
    &sb_audio_format, &sb_fil_format,  &sb_sigmf_format, &sb_dada_format,
    &sb_guppi_format, &sb_raw_format,  &sb_cu8_format,   &sb_cs8_format,
    &sb_cs16_format,  &sb_cf32_format, &sb_text_format,  &sb_csv_format,
    &sb_c_format,     &sb_hex_format,  &sb_mif_format,   &sb_coe_format,
    &sb_ihex_format,  &sb_bfu_format,  &sb_vdif_format,  NULL,
};

const sb_file_format *sb_format_by_name(const char *name, sb_error *err) {
    char names[SB_MESSAGE_BYTES] = "";
    for (size_t i = 0, used = 0; sb_file_formats[i]; i++) {
        if (!strcasecmp(name, sb_file_formats[i]->name))
            return sb_file_formats[i];
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", i ? ", " : "",
                                 sb_file_formats[i]->name);
    }
    sb_set_error(err, SB_BAD_USAGE, "there is no format '%.60s'; choose from %s", name, names);
    return NULL;
}

const sb_file_format *sb_format_by_content(const uint8_t *bytes, size_t size) {
    for (size_t i = 0; sb_file_formats[i]; i++)
        if (sb_file_formats[i]->recognize && sb_file_formats[i]->recognize(bytes, size))
            return sb_file_formats[i];
    return NULL;
}

const sb_file_format *sb_format_by_ending(const char *path) {
    for (size_t i = 0; sb_file_formats[i]; i++)
        if (sb_has_ending_of(sb_file_formats[i], path))
            return sb_file_formats[i];
    return NULL;
}
