#include "stream/header_text.h"

#include "base/limits.h"
#include "base/number.h"
#include "base/utc.h"
#include "stream/frame.h"

#include <stdlib.h>
#include <string.h>

static bool print_type(const sb_header *h, sb_buffer *text, sb_error *err) {
    if (!h->bits)
        return sb_buffer_printf(text, err, "type=float\n");
    bool ok = sb_buffer_printf(text, err, "type=integer\nbits=%d\nscale=%s\n", h->bits,
                               sb_shortest(h->scale).text);
    if (ok && h->bias != 0)
        ok = sb_buffer_printf(text, err, "bias=%s\n", sb_shortest(h->bias).text);
    for (int i = 0, count = h->has_levels ? 1 << h->bits : 0; ok && i < count; i++)
        ok = sb_buffer_printf(text, err, "%s%s%c",
                              i ? "" : "levels=", sb_shortest(h->levels[i]).text,
                              i + 1 < count ? ' ' : '\n');
    return ok && (!h->has_blank || sb_buffer_printf(text, err, "blank=yes\n"));
}

static bool print_sky(const sb_header *h, sb_buffer *text, sb_error *err) {
    for (const sb_band_run *run = h->bands; run < h->bands + h->band_runs; run++)
        if (!sb_buffer_printf(text, err, "band=%zu %s %s %s %s\n", run->count,
                              sb_exact(run->first.frequency).text,
                              sb_exact(run->first.low_edge).text, sb_exact(run->step).text,
                              run->first.sideband == SB_LOWER ? "lower" : "upper"))
            return false;
    if (h->detected && sb_has_value(h->width) &&
        !sb_buffer_printf(text, err, "width=%s\n", sb_exact(h->width).text))
        return false;
    const sb_spectrum *s = &h->spectrum;
    return !s->size ||
           sb_buffer_printf(text, err, "spectrum=%zu %zu %s %s %zu\n", s->size, s->bins,
                            sb_order_names[s->order], s->from_real ? "real" : "complex", s->paired);
}

static bool print_key(sb_key key, sb_buffer *text, sb_error *err) {
    if (!sb_is_key_name(key.name) || sb_is_format_key(key.name))
        return sb_fail(err,
                       "'%.60s' cannot name a header key; use letters, digits, '.', '_' and '-', "
                       "and no name that the format has",
                       key.name);
    bool ok = sb_buffer_printf(text, err, "%s=", key.name);
    for (const unsigned char *c = (const unsigned char *)key.value; ok && *c; c++)
        ok = *c < ' ' || *c == 0x7f || *c == '\\' ? sb_buffer_printf(text, err, "\\x%02x", *c)
                                                  : sb_buffer_append(text, c, 1, err);
    return ok && sb_buffer_append(text, "\n", 1, err);
}

// The last line: the checksum of all before it, and spaces up to the alignment.
static sb_text closing_line(const void *text, size_t size) {
    sb_text line = sb_format("checksum=%016llx", (unsigned long long)sb_checksum(text, size));
    size_t used = size + strlen(line.text) + 1;
    return sb_format("%s%*s\n", line.text, (int)(sb_round_up(used, SB_ALIGNMENT) - used), "");
}

bool sb_seal_header_text(sb_buffer *text, sb_error *err) {
    return sb_buffer_printf(text, err, "%s", closing_line(text->data, text->size).text);
}

bool sb_header_to_text(const sb_header *h, sb_buffer *text, sb_error *err) {
    if (h->key_count > SB_MAX_KEYS)
        return sb_fail(err, "a header cannot have %zu keys; keep to %d", h->key_count, SB_MAX_KEYS);
    text->size = 0;
    bool ok =
        sb_header_check(h, err) &&
        sb_buffer_printf(text, err, SB_MAGIC "%d\ninputs=%zu\nchannels=%zu\ncomplex=%s\n",
                         SB_FORMAT_VERSION, h->inputs, h->channels, h->is_complex ? "yes" : "no") &&
        print_type(h, text, err) &&
        sb_buffer_printf(text, err, "detected=%s\nrate=%s\nepoch=%s\noffset=%s\n",
                         h->detected ? "yes" : "no", sb_exact(h->rate).text,
                         sb_utc_text(sb_whole(h->epoch)).text, sb_exact(h->offset).text) &&
        print_sky(h, text, err);
    for (size_t i = 0; ok && i < h->key_count; i++)
        ok = print_key(h->keys[i], text, err);
    if (!ok || !sb_seal_header_text(text, err))
        return false;
    return text->size <= SB_MAX_HEADER_BYTES ||
           sb_fail(err,
                   "the header would have %zu bytes, and the limit is %d; use fewer unevenly "
                   "spaced channels, or shorter labels",
                   text->size, SB_MAX_HEADER_BYTES);
}

// Reads up to the end of the checksum line, and gives the size of what stands before that line.
static bool read_lines(sb_input *input, sb_buffer *text, size_t *covered, sb_error *err) {
    for (*covered = 0, text->size = 0;;) {
        size_t got, from = *covered ? *covered - 1 : text->size - SB_MIN(text->size, SB_ALIGNMENT);
        if (!sb_input_append(input, text, SB_ALIGNMENT, &got, err))
            return false;
        if (got < SB_ALIGNMENT)
            return sb_fail(err, "it is cut short inside its header");
        const char *start = text->data, *end = start + text->size;
        const char *key =
            memmem(start + from, text->size - from, SB_CHECKSUM_KEY, strlen(SB_CHECKSUM_KEY));
        if (key)
            *covered = (size_t)(key - start) + 1;
        if (key && (end[-1] == '\n' || end - key > 2 * SB_ALIGNMENT))
            return true;
        if (memchr(end - got, 0, got) || text->size >= SB_MAX_HEADER_BYTES)
            return sb_fail(err, "its header is damaged, and has no end");
    }
}

bool sb_read_header_text(sb_input *input, sb_buffer *text, sb_error *err) {
    size_t covered;
    if (!read_lines(input, text, &covered, err))
        return false;
    const char *start = text->data;
    sb_text closing = closing_line(start, covered);
    if (text->size - covered != strlen(closing.text) ||
        memcmp(start + covered, closing.text, text->size - covered) != 0)
        return sb_fail(err, "its header is damaged or was edited, for the checksum is wrong; "
                            "relabel streams with sb-import");
    sb_text magic = sb_format(SB_MAGIC "%d\n", SB_FORMAT_VERSION);
    return !memcmp(start, magic.text, strlen(magic.text)) ||
           sb_fail(err, "it is in a later format than version %d; install a later Subband",
                   SB_FORMAT_VERSION);
}
