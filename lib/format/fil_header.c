#include "format/fil_header.h"

#include "base/bytes.h"
#include "base/limits.h"
#include "format/array_source.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { TEXT = -1, MAX_TEXT_BYTES = 4096 };

// A value has no tag, so its key must be known even to skip it.
typedef struct {
    const char *name;
    int bytes; // or TEXT
    size_t offset;
} field;

#define FIELD(name)                                                                                \
    { #name, sizeof((sb_fil_header *)0)->name, offsetof(sb_fil_header, name) }

// These are the ones that every reader knows.
static const field kept[] = {
    FIELD(telescope_id), FIELD(machine_id),
    FIELD(data_type),    {"source_name", TEXT, offsetof(sb_fil_header, source_name)},
    FIELD(src_raj),      FIELD(src_dej),
    FIELD(az_start),     FIELD(za_start),
    FIELD(tstart),       FIELD(tsamp),
    FIELD(fch1),         FIELD(foff),
    FIELD(nchans),       FIELD(nifs),
    FIELD(nbits),
};

static const field skipped[] = {
    {"nbeams", 4},          {"ibeam", 4},         {"barycentric", 4},    {"pulsarcentric", 4},
    {"nsamples", 4},        {"nbins", 4},         {"refdm", 8},          {"period", 8},
    {"FREQUENCY_START", 0}, {"FREQUENCY_END", 0}, {"rawdatafile", TEXT},
};

static const char *const telescopes[] = {
    [1] = "Arecibo", "Ooty",         "Nancay",     "Parkes",         "Jodrell",
    "GBT",           "GMRT",         "Effelsberg", [10] = "SRT",     "LOFAR",
    "VLA",           [20] = "CHIME", [30] = "MWA", [64] = "MeerKAT",
};

bool sb_looks_like_fil(const uint8_t *bytes, size_t size) {
    return size >= 16 && !memcmp(bytes, "\14\0\0\0HEADER_START", 16);
}

static bool read_text(sb_input *input, sb_text *text, sb_error *err) {
    uint32_t length;
    char bytes[MAX_TEXT_BYTES + 1] = "";
    if (!sb_read_head(input, &length, sizeof length, err))
        return false;
    if (length > MAX_TEXT_BYTES)
        return sb_fail(err, "the .fil header is damaged at byte %lld; check the file, and --format",
                       (long long)input->position - 4);
    if (!sb_read_head(input, bytes, length, err))
        return false;
    *text = sb_format("%.80s", bytes);
    return true;
}

static const field *find(const field *fields, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (!strcmp(fields[i].name, name))
            return &fields[i];
    return NULL;
}

static bool read_value(sb_fil_header *fil, const char *key, sb_input *input, sb_error *err) {
    sb_text scrap;
    if (!strcmp(key, "signed"))
        return sb_read_head(input, &fil->is_signed, 1, err);
    if (!strcmp(key, "fchannel"))
        return sb_read_head(input, &scrap, sizeof(double), err) &&
               sb_buffer_append(&fil->fchannel, &scrap, sizeof(double), err);
    const field *known = find(kept, SB_COUNT(kept), key);
    void *value = known ? (char *)fil + known->offset : (void *)&scrap;
    known = known ? known : find(skipped, SB_COUNT(skipped), key);
    if (!known)
        return sb_fail(err, "the .fil header has a key '%s' of unknown size; remove it", key);
    return known->bytes == TEXT ? read_text(input, value, err)
                                : sb_read_head(input, value, (size_t)known->bytes, err);
}

bool sb_fil_header_read(sb_fil_header *fil, sb_input *input, sb_error *err) {
    sb_text key;
    if (!read_text(input, &key, err))
        return false;
    if (strcmp(key.text, "HEADER_START") != 0)
        return sb_fail(err, "%s is not a SIGPROC file; check --format", input->name);
    while (read_text(input, &key, err)) {
        if (!strcmp(key.text, "HEADER_END"))
            return true;
        if (input->position > SB_MAX_HEADER_BYTES)
            return sb_fail(err, "the .fil header has no end in %d bytes; check the file",
                           SB_MAX_HEADER_BYTES);
        if (!read_value(fil, key.text, input, err))
            break;
    }
    return false;
}

static bool print_text(const char *text, sb_buffer *head, sb_error *err) {
    uint32_t length = (uint32_t)strlen(text);
    return sb_buffer_append(head, &length, sizeof length, err) &&
           sb_buffer_append(head, text, length, err);
}

bool sb_fil_header_print(const sb_fil_header *fil, sb_buffer *head, sb_error *err) {
    bool ok = print_text("HEADER_START", head, err);
    for (const field *f = kept; ok && f < kept + SB_COUNT(kept); f++) {
        const char *value = (const char *)fil + f->offset;
        ok = print_text(f->name, head, err) &&
             (f->bytes == TEXT ? print_text(value, head, err)
                               : sb_buffer_append(head, value, (size_t)f->bytes, err));
    }
    return ok && print_text("HEADER_END", head, err);
}

// SIGPROC holds -05:34:31.9 as the number -53431.9.
static sb_text angle_text(double packed) {
    sb_text digits = sb_format("%011.4f", fabs(packed));
    return sb_format("%s%.2s:%.2s:%s", packed < 0 ? "-" : "", digits.text, digits.text + 2,
                     digits.text + 4);
}

static double packed_angle(const char *text) {
    if (!text || !strchr(text, ':'))
        return 0;
    char *at;
    double packed = 1e4 * fabs(strtod(text, &at));
    for (int weight = 100; weight && *at == ':'; weight /= 100)
        packed += weight * strtod(at + 1, &at);
    return *text == '-' ? -packed : packed;
}

bool sb_fil_get_target(const sb_fil_header *fil, sb_header *header, sb_pool *pool, sb_error *err) {
    sb_text ra = angle_text(fil->src_raj), dec = angle_text(fil->src_dej);
    bool is_placed = (fil->src_raj != 0 || fil->src_dej != 0) && fabs(fil->src_raj) < 24e4 &&
                     fabs(fil->src_dej) <= 90e4;
    size_t id = (size_t)fil->telescope_id;
    sb_target target = {*fil->source_name.text ? fil->source_name.text : NULL,
                        id < SB_COUNT(telescopes) ? telescopes[id] : NULL,
                        is_placed ? ra.text : NULL, is_placed ? dec.text : NULL};
    return sb_set_target(header, target, pool, err);
}

void sb_fil_set_target(sb_fil_header *fil, sb_target target) {
    fil->source_name = sb_plain_text(target.name, "", "unknown");
    fil->src_raj = packed_angle(target.ra);
    fil->src_dej = packed_angle(target.dec);
    for (size_t id = 0; target.telescope && id < SB_COUNT(telescopes); id++)
        if (telescopes[id] && !strcasecmp(telescopes[id], target.telescope))
            fil->telescope_id = (int32_t)id;
}
