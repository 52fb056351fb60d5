#include "stream/header_text.h"

#include "base/limits.h"
#include "base/number.h"
#include "base/utc.h"
#include "stream/frame.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_MENDED = 1 << 14 }; // bytes; the work goes as the square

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

static bool closes_rightly(const char *text, size_t covered, size_t size) {
    // One digit turns most guesses of a repair away, before the slow printing.
    size_t digit = covered + strlen("checksum=");
    if (digit >= size || text[digit] != "0123456789abcdef"[sb_checksum(text, covered) >> 60])
        return false;
    sb_text closing = closing_line(text, covered);
    return size - covered == strlen(closing.text) &&
           !memcmp(text + covered, closing.text, size - covered);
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
    if (!closes_rightly(start, covered, text->size))
        return sb_fail(err, "its header is damaged or was edited, for the checksum is wrong; "
                            "sb-import relabels streams, and with --recover mends a flipped bit");
    sb_text magic = sb_format(SB_MAGIC "%d\n", SB_FORMAT_VERSION);
    return !memcmp(start, magic.text, strlen(magic.text)) ||
           sb_fail(err, "it is in a later format than version %d; install a later Subband",
                   SB_FORMAT_VERSION);
}

static bool is_sealed(const char *text, size_t size) {
    size_t from = size - SB_MIN(size, 2 * SB_ALIGNMENT);
    const char *key = memmem(text + from, size - from, SB_CHECKSUM_KEY, strlen(SB_CHECKSUM_KEY));
    return key && closes_rightly(text, (size_t)(key - text) + 1, size);
}

// A wrong guess passes the checksum about once in 2^47 headers.
static bool flip_back(char *text, size_t size, size_t *byte) {
    for (*byte = 0; *byte < size; ++*byte)
        for (int bit = 0; bit < CHAR_BIT; bit++) {
            ((uint8_t *)text)[*byte] ^= 1 << bit;
            if (is_sealed(text, size))
                return true;
            ((uint8_t *)text)[*byte] ^= 1 << bit;
        }
    return false;
}

bool sb_mend_header_text(sb_input *input, const sb_log *log, sb_error *err) {
    for (size_t size = 0, got, byte; size <= LONGEST_MENDED; size += SB_ALIGNMENT) {
        char *text = (char *)sb_input_peek(input, size + SB_HEAD_BYTES, &got, err);
        if (!text || got < size + SB_HEAD_BYTES)
            return text;
        // The header's own end may be what is damaged, so its length is taken from the first frame.
        if (sb_decode_head((uint8_t *)text + size, &(sb_frame_head){0})) {
            if (flip_back(text, size, &byte))
                sb_note(log, "%s is damaged at byte %lld: put right a flipped bit in a header",
                        input->name, (long long)input->position + (long long)byte);
            break;
        }
        if (is_sealed(text, got) || (size && !memcmp(text + size, SB_MAGIC, strlen(SB_MAGIC))))
            break;
    }
    return true;
}
