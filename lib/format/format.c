#include "format/format.h"

#include "format/text_formats.h"

#include <string.h>
#include <strings.h>

bool sb_starts_with(const uint8_t *bytes, size_t size, const char *text) {
    return size >= strlen(text) && !memcmp(bytes, text, strlen(text));
}

bool sb_ends_with(const char *text, const char *ending) {
    size_t length = strlen(text), ending_length = strlen(ending);
    return length >= ending_length && !strcasecmp(text + length - ending_length, ending);
}

bool sb_has_ending_of(const sb_file_format *format, const char *path) {
    for (const char *at = format->endings; path && at && *at; at += strspn(at, " ")) {
        int length = (int)strcspn(at, " ");
        if (sb_ends_with(path, sb_format("%.*s", length, at).text))
            return true;
        at += length;
    }
    return false;
}

bool sb_refuse_unused(const sb_file_format *format, unsigned options, sb_error *err) {
    static const char *const names[] = {"--bits",     "--complex", "--inputs",
                                        "--channels", "--codes",   "the layout of a memory file",
                                        "--recover",  "--dtype"};
    return !options || sb_refuse(err, "%s does not apply to %s; leave it out, or give --format",
                                 names[__builtin_ctz(options)], format->name);
}

const sb_memory_options *sb_memory_if_given(const sb_memory_options *options) {
    for (size_t i = 0; i < sizeof *options; i++)
        if (((const char *)options)[i])
            return options;
    return NULL;
}
